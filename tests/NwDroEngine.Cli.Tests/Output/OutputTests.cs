using System.Globalization;
using System.Text.Json;
using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Tests.Output;

public class OutputTests : ToolTest
{
    private const string Basic = "portfolio data.csv --radius 0";

    public OutputTests() => Save("=1+1,\"a,\"\"b\"\"\",radius,<script>x</script>\u001b\n0.04,0.01,0.01,0.04\n0.01,0,0,0.01\n");

    [Fact]
    public void Names_never_become_formulas_or_clash_in_csv()
    {
        Answer($"{Basic} --out out.csv");

        Assert.StartsWith("'=1+1,\"a,\"\"b\"\"\",allocation.radius,", File.ReadAllText(PathOf("out.csv")));
    }

    [Fact]
    public void A_dash_sends_a_file_to_standard_output() => Assert.StartsWith("'=1+1,", Answer($"{Basic} --out -").Output);

    [Fact]
    public void Names_survive_json_and_stay_text_in_html_and_on_the_terminal()
    {
        string[] names = Answer($"{Basic} --json --report out.html").Line.GetProperty("allocation").Keys();
        string page = File.ReadAllText(PathOf("out.html"));

        Assert.Equal(["=1+1", "a,\"b\"", "radius", "<script>x</script>\u001b"], names);
        Assert.DoesNotContain("<script", page);
        Assert.DoesNotContain('\u001b', Answer($"{Basic} --bounds 0.1:1").Output);
    }

    [Fact]
    public void Numbers_that_are_not_finite_are_null() => Assert.Equal(
        """{"a":null,"b":[null,1E-300,0]}""",
        Json.Line(new Fields { ["a"] = double.NaN, ["b"] = new[] { double.NegativeInfinity, 1e-300, -0.0 } }));

    [SeededProperty]
    public void Any_text_reads_back_from_json(int seed)
    {
        string text = new(new Random(seed).GetItems("a\"\\/{[,\0\n\t\u007f\u0085\u2028é€".AsSpan(), 12));

        Assert.Equal(text, JsonElement.Parse(Terminal.Printable(Json.Line(new Fields { [text] = text }))).Text(text));
    }

    [Fact]
    public void Output_does_not_depend_on_the_locale()
    {
        const string Command = "newsvendor examples/bakery.csv --demand bread --underage 2.5 --overage 1 --radius 0.5";
        string expected = Answer(Command).Output;
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        comma.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = comma;

        Assert.Equal(expected, Answer(Command).Output);
    }

    [Fact]
    public void An_input_is_never_overwritten_by_any_of_its_names()
    {
        AssertRefused($"{Basic} --out data.csv", "would overwrite");
        AssertRefused($"{Basic} --out same.csv --report same.csv", "would overwrite");
        if (!OperatingSystem.IsWindows())
        {
            File.CreateSymbolicLink(PathOf("link.csv"), "data.csv");
            Directory.CreateSymbolicLink(PathOf("here"), ".");
            AssertRefused($"{Basic} --out link.csv", "would overwrite");
            AssertRefused($"{Basic} --export here/data.csv", "would overwrite");
        }
    }

    [Fact]
    public void A_missing_folder_is_refused_before_any_work() => AssertRefused($"{Basic} --out absent/out.csv", "does not exist");

    [Fact]
    public void A_failed_write_leaves_the_old_file_and_nothing_else()
    {
        string path = Save("old", "out.csv");

        Assert.Throws<OperationCanceledException>(
            () => OutputFile.Write(path, writer => writer.Write("new"), new CancellationToken(true)));

        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal(2, Directory.GetFiles(Folder).Length);
    }

    [Fact]
    public void Cancellation_exits_with_130_and_writes_nothing()
    {
        Outcome outcome = Nwdro($"{Basic} --out out.csv", new CancellationToken(true));

        Assert.Equal((130, "", false), (outcome.Code, outcome.Output, File.Exists(PathOf("out.csv"))));
    }
}
