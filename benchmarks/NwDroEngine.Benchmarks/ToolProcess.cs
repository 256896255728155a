using System.Diagnostics;

namespace NwDroEngine.Benchmarks;

/// <summary>Builds the tool once, and runs it as a user would.</summary>
internal static class ToolProcess
{
    private static readonly Lazy<string> Built = new(() =>
    {
        string project = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../../../src/NwDroEngine.Cli"));
        using Process build = Process.Start(
            new ProcessStartInfo("dotnet", ["build", project, "-c", "Release", "-nodeReuse:false"]) { RedirectStandardOutput = true })!;
        string log = build.StandardOutput.ReadToEnd();
        build.WaitForExit();
        return build.ExitCode == 0 ? Path.Combine(project, "bin/Release/net10.0/nwdro") : throw new InvalidOperationException(log);
    });

    /// <summary>What a new process printed, the seconds from its start to its end, and its peak memory. It must exit with 0.</summary>
    public static (string Output, double Seconds, double Megabytes) Run(params string[] arguments)
    {
        var command = new ProcessStartInfo(Built.Value, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        long start = Stopwatch.GetTimestamp(), peak = 0;
        using Process tool = Process.Start(command)!;
        (Task<string> output, Task<string> errors) = (tool.StandardOutput.ReadToEndAsync(), tool.StandardError.ReadToEndAsync());
        while (!tool.WaitForExit(10))
        {
            peak = Math.Max(peak, PeakBytes(tool));
        }

        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        return tool.ExitCode == 0 ? (output.Result, seconds, peak / 1e6) : throw new InvalidOperationException(errors.Result);
    }

    // The system keeps the high-water mark, but only while the process lives.
    private static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
