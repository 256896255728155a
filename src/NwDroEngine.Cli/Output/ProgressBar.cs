using System.Diagnostics;

namespace NwDroEngine.Cli.Output;

/// <summary>Shows the progress of long work on standard error, if a person is watching it, and is gone when disposed.</summary>
/// <param name="terminal">Where it is shown.</param>
/// <param name="title">What is being done.</param>
/// <param name="patience">The seconds before it first shows.</param>
internal sealed class ProgressBar(Terminal terminal, string title, double patience = 0) : IProgress<double>, IDisposable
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
        if (!isWatched || percent == shownPercent || Stopwatch.GetElapsedTime(start).TotalSeconds < patience)
        {
            return;
        }

        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        string left = seconds > 1 && percent > 0 ? $", {seconds * (1 - value) / value:F0} s left" : "";
        string bar = new string('#', Cells * percent / 100).PadRight(Cells, '-');
        Show($"{title[..Math.Min(title.Length, LongestTitle)]} [{bar}] {percent}%{left}");
        shownPercent = percent;
    }

    /// <summary>The progress of one of several equal parts of the work.</summary>
    public IProgress<double> Part(int index, int count) => new PartProgress(this, index, count);

    /// <summary>Takes the bar away until the next report, so that a line can be written.</summary>
    public void Clear()
    {
        if (shownLength > 0)
        {
            Show("");
            shownPercent = -1;
        }
    }

    public void Dispose() => Clear();

    private void Show(string line)
    {
        terminal.Overwrite(line.PadRight(shownLength));
        shownLength = line.Length;
    }

    private sealed class PartProgress(ProgressBar bar, int index, int count) : IProgress<double>
    {
        public void Report(double value)
        {
            bar.Report((index + value) / count);
            if (value >= 1)
            {
                bar.Clear();
            }
        }
    }
}
