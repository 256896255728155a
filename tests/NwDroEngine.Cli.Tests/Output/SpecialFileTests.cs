using System.Diagnostics;

namespace NwDroEngine.Cli.Tests.Output;

/// <summary>Outputs that are not plain files, as a shell sets them up.</summary>
public class SpecialFileTests : Scratch
{
    private const string Table = "distance\n1\n";

    [Theory]
    [InlineData("mkfifo pipe; ln -s pipe link; cat pipe >got & run link; wait; test -p pipe", Table)]
    [InlineData("echo before >got; run /dev/stdout >>got", "before\n" + Table)]
    [InlineData("ln -s /dev/fd/3 link; { echo before >&3; run link; echo after >&3; } 3>got", "before\n" + Table + "after\n")]
    [InlineData(": >got; ln -s got link; run link; test -L link", Table)]
    [InlineData("ln -s /dev/null link; run link; test -L link; test -c /dev/null; : >got", "")]
    [InlineData("run /dev/stdout >>a.csv || cp a.csv got", "x\n1\n")]
    public void The_output_reaches_its_reader_and_replaces_nothing(string script, string expected)
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        Save("x\n1\n", "a.csv");
        Save("x\n2\n", "b.csv");
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        const string Run = """host=$1; tool=$2; run() { "$host" "$tool" distance a.csv b.csv --json --out "$1"; }; """;
        using Process shell = Process.Start(
            new ProcessStartInfo("sh", ["-ec", Run + script, "sh", host, typeof(Tool).Assembly.Location])
            {
                WorkingDirectory = Folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            });
        if (!shell.WaitForExit(TimeSpan.FromMinutes(1)))
        {
            shell.Kill(entireProcessTree: true);
        }

        Assert.True(shell.ExitCode == 0, shell.StandardError.ReadToEnd());
        Assert.Equal(expected, string.Concat(
            File.ReadLines(PathOf("got")).Where(line => !line.StartsWith('{')).Select(line => line.Split(',')[0] + "\n")));
    }
}
