using System.Diagnostics;
using NwDroEngine.Cli.Tests.Input;

namespace NwDroEngine.Cli.Tests;

/// <summary>What only a real process shows: its streams, signals and runtime settings.</summary>
public class ProcessTests : ToolTest
{
    [Fact]
    public void A_history_can_be_piped_in_and_output_is_utf8_in_any_locale()
    {
        using Process tool = Start("newsvendor - --demand brötchen --underage 3 --overage 1 --radius 0.5 --json");
        tool.StandardInput.Write("Brötchen\n12,5\n");
        tool.StandardInput.Close();

        Assert.StartsWith("""{"item":"Brötchen","order":12.5,""", tool.StandardOutput.ReadToEnd());
        Assert.Equal(0, ExitCodeOf(tool));
    }

    [Fact]
    public void A_truncated_download_is_not_taken_for_a_short_file()
    {
        byte[] packed = EncodingTests.Gzip(File.ReadAllBytes(Example("returns.csv")));
        Save(packed[..(packed.Length / 2)], "returns.gz");

        using Process tool = Start("portfolio returns.gz --radius 0");

        Assert.Contains("damaged archive", tool.StandardError.ReadToEnd());
        Assert.Equal(2, ExitCodeOf(tool));
    }

    [Fact]
    public void A_signal_stops_the_work_cleanly()
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        // The warning shows that the tool is running. SIGTERM shares Ctrl-C's handler, and unlike SIGINT is never inherited
        // as ignored.
        Save("Title\nx\n1\nTotal\n", "a.csv");
        using Process tool = Start("distance a.csv - --out out.csv");
        Assert.StartsWith("warning", tool.StandardError.ReadLine());

        Process.Start("sh", ["-c", $"kill -TERM {tool.Id}"]).WaitForExit();

        Assert.Equal((130, false), (ExitCodeOf(tool), File.Exists(PathOf("out.csv"))));
        Assert.DoesNotContain("Exception", tool.StandardError.ReadToEnd());
    }

    [Theory]
    [InlineData("newsvendor")]
    [InlineData("portfolio", "--json")]
    public void The_warm_up_is_a_real_decision(params string[] args) => Assert.Equal(ExitCode.Answered, JitWarmUp.Decide(args));

    private static int ExitCodeOf(Process process)
    {
        process.WaitForExit();
        return process.ExitCode;
    }

    private Process Start(string commandLine) => Process.Start(
        new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(Tool).Assembly.Location, .. Words(commandLine)])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new System.Text.UTF8Encoding(false),
            StandardOutputEncoding = System.Text.Encoding.UTF8,
            Environment = { ["LC_ALL"] = "de_DE.ISO-8859-1" },
        });
}
