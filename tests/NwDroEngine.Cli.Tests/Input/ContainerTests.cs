using System.Globalization;
using System.IO.Compression;
using System.Text;
using NwDroEngine.Cli.Input;

namespace NwDroEngine.Cli.Tests.Input;

/// <summary>Archives, workbooks and Parquet files, and the decoding and splitting of long text.</summary>
public class ContainerTests : InputTest
{
    [Fact]
    public void A_zip_whose_data_does_not_match_its_checksum_is_refused() =>
        AssertRefused(() => DemandIn(Fixture("bad-checksum.zip")), "damaged archive", "checksum");

    [Fact]
    public void A_changed_digit_in_a_workbook_is_noticed()
    {
        using var stored = new MemoryStream();
        using (ZipArchive source = new(new MemoryStream(Xlsx.Of(("Sales", "demand\n1234")))), target = new(stored, ZipArchiveMode.Create))
        {
            foreach (ZipArchiveEntry entry in source.Entries)
            {
                using Stream copy = target.CreateEntry(entry.FullName, CompressionLevel.NoCompression).Open();
                entry.Open().CopyTo(copy);
            }
        }

        byte[] bytes = stored.ToArray();
        Assert.Equal([1234.0], DemandIn(Save(bytes)));
        bytes[bytes.AsSpan().IndexOf("1234"u8)]++;
        AssertRefused(() => DemandIn(Save(bytes)), "damaged archive", "sheet1.xml");
    }

    [Fact]
    public void No_cut_or_changed_byte_of_a_gzip_file_gives_other_data()
    {
        byte[] first = EncodingTests.Gzip("demand\n1\n2\n"u8.ToArray()), whole = [.. first, .. EncodingTests.Gzip("3\n4\n"u8.ToArray())];
        Assert.Equal([1, 2, 3, 4], DemandIn(Save([.. whole, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0])));
        for (int place = 2; place < whole.Length; place++)
        {
            byte[] changed = [.. whole];
            changed[place] ^= 0x20;
            if (Record.Exception(() => Assert.Equal([1, 2, 3, 4], DemandIn(Save(changed)))) is { } error)
            {
                Assert.Contains("damaged archive", Assert.IsType<InputException>(error).Message);
            }

            // A cut between two parts leaves a sound file.
            if (place != first.Length)
            {
                AssertRefused(() => DemandIn(Save(whole[..place])), "damaged archive");
            }
        }
    }

    [Fact]
    public void Durations_are_hours() => Assert.Equal(
        [6, 12, 18, 24, 30, 36, 42, 48], Load(new DataRequest(Fixture("durations.xlsx")) { Outcomes = ["hours"] }).Outcomes[0].Numbers);

    [Theory]
    [InlineData("duckdb-zstd.parquet")]
    [InlineData("duckdb-v2.parquet")]
    public void Parquet_gives_the_cells_of_each_type(string name)
    {
        Table table = TableFile.Read(Fixture(name), null, [], Options);

        Assert.Equal(
            "date=2024-01-02 stamp=2024-01-02T06:30:00 nanos=2024-01-02T06:30:00 opens=10:15:00 town=Omsk demand=11 price=1.126 " +
            "cents=1.25 wide=-1.25 single=0.1 open=False big=1 tiny=201 u=4000000000 nested.a= nothing= span=",
            string.Join(' ', table.Columns.Select(column => $"{column.Name}={column[1]}")));
        Assert.Contains("lists or maps, and are left out: list", Warnings[0]);
        Assert.Equal([10, 11, 12, 13], DemandIn(Fixture(name)));
        AssertRefused(() => Load(new DataRequest(Fixture(name)) { Outcomes = ["price"] }), "row 3, column 'price'", "missing");
    }

    [Fact]
    public void Damaged_Parquet_is_refused_and_text_that_starts_like_it_is_not()
    {
        AssertRefused(() => DemandIn(Save(File.ReadAllBytes(Fixture("duckdb-v2.parquet"))[..^20])), "cannot be read as Parquet");
        Assert.Equal([2.0], Demand("PAR1\tdemand\n1\t2\n"));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void Long_text_is_read_whole_across_chunks(string encoding)
    {
        const int Rows = 70_000;
        string text = "town,demand\n" + string.Concat(Enumerable.Range(0, Rows).Select(row => $"\"é€\"\"𝄞\n{row}\", {row}\r\n"));

        Table table = TableFile.Read(Save(Encoding.GetEncoding(encoding).GetBytes(text)), null, [], Options);

        Assert.Equal((Rows, 0), (table.RowCount, Warnings.Count));
        Assert.All(Enumerable.Range(0, Rows), row =>
            Assert.Equal(($"é€\"𝄞\n{row}", $"{row}", 2 + (2 * row)), (table[row, 0].ToString(), table[row, 1].ToString(), table.Line(row))));
    }

    [SeededProperty]
    public void Numbers_are_correctly_rounded(int seed)
    {
        var random = new Random(seed);
        for (int length = 1; length < 22; length++)
        {
            string digits = new(random.GetItems<char>("0123456789", length));
            string text = (length % 2 == 0 ? "-" : "") + digits.Insert(random.Next(length + 1), ".");

            Assert.True(Numbers.TryParse(text, '.', out double point, out _) & Numbers.TryParse(text.Replace('.', ','), ',', out double comma, out _));
            Assert.Equal((double.Parse(text, CultureInfo.InvariantCulture), point), (point, comma));
        }
    }

    private static string Fixture(string name) =>
        Path.Combine(SharedData.RepositoryRoot, "tests", "NwDroEngine.Cli.Tests", "Input", "Files", name);
}
