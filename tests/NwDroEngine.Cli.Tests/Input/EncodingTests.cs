using System.IO.Compression;
using System.Text;
using NwDroEngine.Cli.Input;

namespace NwDroEngine.Cli.Tests.Input;

public class EncodingTests : InputTest
{
    private const string Text = "ville,demand\nOrléans €,4\n";

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    public void Unicode_is_recognised(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);

        Assert.Equal("orléans €", Town([.. marked ? encoding.Preamble : [], .. encoding.GetBytes(Text)]));
        Assert.Empty(Warnings);
    }

    [Fact]
    public void Other_bytes_are_Windows_1252_with_a_warning()
    {
        Assert.Equal("orléans €", Town(CodePagesEncodingProvider.Instance.GetEncoding(1252).GetBytes(Text)));
        Assert.Contains("line 2: not UTF-8", Assert.Single(Warnings));
    }

    [Fact]
    public void The_option_names_another_code_page()
    {
        Options = Options with { Encoding = "windows-1251" };

        Assert.Equal("омск", Town(CodePagesEncodingProvider.Instance.GetEncoding(1251).GetBytes("ville,demand\nОмск,4\n")));
    }

    [Fact]
    public void Gzip_and_zip_are_unpacked()
    {
        Assert.Equal("orléans €", Town(Gzip(Encoding.UTF8.GetBytes(Text))));
        Assert.Equal("orléans €", Town(Xlsx.Zip(("inner.CSV", Text))));
    }

    [Fact]
    public void Expansion_beyond_the_limit_is_refused()
    {
        string gzip = Save(Gzip(new byte[200_000]), "big.gz");
        string workbook = Save(Xlsx.Zip(("[Content_Types].xml", new string(' ', 200_000))), "big.xlsx");

        AssertRefused(() => FileBytes.Read(gzip, 100_000, default), "big.gz", "100,000 bytes when unpacked");
        AssertRefused(() => FileBytes.Read(workbook, 100_000, default), "big.xlsx", "100,000 bytes when unpacked");
    }

    [Fact]
    public void A_file_beyond_the_limit_is_refused_unread()
    {
        using (FileStream sparse = File.Create(PathOf("huge.csv")))
        {
            sparse.SetLength(Limits.TableBytes + 1L);
        }

        AssertRefused(() => DemandIn(PathOf("huge.csv")), "huge.csv", "limit");
    }

    [Fact]
    public void Too_many_columns_are_refused() =>
        AssertRefused(() => Demand(new string(',', Limits.Columns + 1)), "100,000 columns");

    [Fact]
    public void The_gaps_of_short_rows_count_as_cells() => AssertRefused(
        () => Demand($"demand{string.Concat(Enumerable.Repeat(",x", 20_000))}\n{string.Concat(Enumerable.Repeat("1,2\n", 6_000))}"), "cells");

    [Fact]
    public void What_is_not_a_table_is_named_as_such()
    {
        AssertRefused(() => DemandIn(Save([0x7F, 0x45, 0x4C, 0x46, 2, 1, 1, 0])), "not a text file");
        AssertRefused(() => DemandIn(Save([0x50, 0x4B, 3, 4, 9, 9])), "damaged archive");
        AssertRefused(() => DemandIn(Folder), "is a folder");
        AssertRefused(() => DemandIn(PathOf("absent.csv")), "There is no file");
    }

    internal static byte[] Gzip(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(content);
        }

        return packed.ToArray();
    }

    private string Town(byte[] bytes) =>
        Load(new DataRequest(Save(bytes)) { Outcomes = ["demand"], Covariates = ["ville"] }).Covariates[0].Categories[0];
}
