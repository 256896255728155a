using System.Diagnostics;

namespace NwDroEngine.Cli.Output;

/// <summary>Shows the progress of long work on standard error, if a person is watching it, and is gone when disposed.</summary>
internal sealed class ProgressBar(Terminal terminal, string title) : IProgress<double>, IDisposable
{
    private const int Cells = 30;

    // Short enough that the line never wraps, since a carriage return could not then reach its start.
    private const int LongestTitle = 24;

    private readonly long start = Stopwatch.GetTimestamp();
    private readonly bool isWatched = terminal.IsInteractive;
    private int shownPercent = -1;
    private int shownLength;

    public void Report(double value)
    {
        int percent = (int)(100 * Math.Clamp(value, 0, 1));
        if (!isWatched || percent == shownPercent)
        {
            return;
        }

        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        string left = seconds > 1 && percent > 0 ? $", {seconds * (1 - value) / value:F0} s left" : "";
        string bar = new string('#', Cells * percent / 100).PadRight(Cells, '-');
        Show($"{title[..Math.Min(title.Length, LongestTitle)]} [{bar}] {percent}%{left}");
        shownPercent = percent;
    }

    public void Dispose()
    {
        if (shownLength > 0)
        {
            Show("");
        }
    }

    private void Show(string line)
    {
        terminal.Overwrite(line.PadRight(shownLength));
        shownLength = line.Length;
    }
}
