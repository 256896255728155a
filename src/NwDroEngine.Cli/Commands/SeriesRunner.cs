using System.Runtime.ExceptionServices;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands;

/// <summary>The work on one series: how many threads it may use, and what it has to tell.</summary>
internal sealed class SeriesJob
{
    private readonly Run run;

    public SeriesJob(Run run, SeriesKey key, int threads, IEnumerable<Notice> shared)
    {
        (this.run, Key, Threads) = (run, key, threads);
        Warnings = [.. shared];
        Options = run.ReadOptions() with { OnWarning = Warn };
    }

    public SeriesKey Key { get; }

    public int Threads { get; }

    public ReadOptions Options { get; }

    /// <summary>What holds for all of the series' results: the warnings about the files, and its own.</summary>
    public List<Notice> Warnings { get; }

    /// <summary>What people are still to be told. Among many series, that waits for this one's turn.</summary>
    public List<Notice> Untold { get; } = [];

    public string? Hint { get; set; }

    /// <summary>Warns of something that concerns all of the series' results.</summary>
    public void Warn(Notice warning)
    {
        if (!Warnings.Contains(warning))
        {
            Warnings.Add(warning);
            Tell(warning);
        }
    }

    /// <summary>Shows a warning that the results which it concerns carry themselves.</summary>
    public void Tell(Notice warning)
    {
        if (Key.IsNamed)
        {
            Untold.Add(warning);
        }
        else
        {
            run.Terminal.Warn(warning);
        }
    }
}

/// <summary>Works on many series in parallel and hands on the results in their order. A series that fails does so alone.</summary>
internal sealed class SeriesRunner(Run run)
{
    // A thousand series may all have the same warning. JSON keeps them all.
    private const int MostWarnedOfEach = 5;
    private const int MostFailuresListed = 20;

    private readonly OrderedDictionary<string, int> warned = [];
    private readonly List<string> failures = [];
    private string? hint;

    public int Failures => failures.Count;

    /// <summary>How many series have been finished or have failed.</summary>
    public int Count { get; private set; }

    /// <summary>How many series there are, or 0 if that is not known.</summary>
    public int Expected { get; private set; }

    /// <summary>Calls the work for each input on some thread, and the consumer for each result in order, on one at a time.</summary>
    /// <remarks>The failure that comes out is the first in order, whatever the threads did.</remarks>
    public static void InOrder<TInput, TResult>(
        IEnumerable<TInput> inputs, int threads, Func<TInput, TResult> work, Action<TResult> consume)
    {
        using IEnumerator<TInput> source = inputs.GetEnumerator();
        var waiting = new Dictionary<int, Func<TResult>>();
        (int taken, int consumed, bool isOver) = (0, 0, false);
        ExceptionDispatchInfo? failure = null;
        void Work()
        {
            while (!Volatile.Read(ref isOver))
            {
                int index = -1;
                Func<TResult> outcome;
                try
                {
                    TInput input;
                    lock (source)
                    {
                        index = taken++;
                        if (!source.MoveNext())
                        {
                            return;
                        }

                        input = source.Current;
                    }

                    TResult result = work(input);
                    outcome = () => result;
                }
                catch (Exception error)
                {
                    Volatile.Write(ref isOver, true);
                    ExceptionDispatchInfo captured = ExceptionDispatchInfo.Capture(error);
                    outcome = () =>
                    {
                        captured.Throw();
                        return default;
                    };
                }

                Deliver(index, outcome);
            }
        }

        void Deliver(int index, Func<TResult> outcome)
        {
            lock (waiting)
            {
                try
                {
                    for (waiting[index] = outcome; failure is null && waiting.Remove(consumed, out Func<TResult>? next); consumed++)
                    {
                        consume(next());
                    }
                }
                catch (Exception error)
                {
                    failure = ExceptionDispatchInfo.Capture(error);
                    Volatile.Write(ref isOver, true);
                }
            }
        }

        if (threads > 1)
        {
            Parallel.For(0, Math.Min(threads, Environment.ProcessorCount), _ => Work());
        }
        else
        {
            Work();
        }

        failure?.Throw();
    }

    /// <summary>Works on the series of a loader.</summary>
    public void Each<T>(DataLoader source, Func<DataSet, SeriesJob, T> work, Action<T> consume)
    {
        if (source.KeyNames.Length == 0)
        {
            var job = new SeriesJob(run, SeriesKey.None, run.Threads, run.Terminal.Warnings);
            consume(work(source.Load(0, job.Options), job));
            (Count, hint) = (1, job.Hint);
            TellRest();
        }
        else
        {
            IEnumerable<(SeriesKey, int)> series = source.Series.Select((each, index) => (each.Key, index));
            Each(series, source.Series.Length, (index, job) => work(source.Load(index, job.Options), job), consume);
        }
    }

    /// <summary>Works on any series.</summary>
    /// <param name="series">Each one's key, and what the work needs.</param>
    /// <param name="count">Their number, or 0 if it is not known.</param>
    /// <param name="work">Runs on any thread.</param>
    /// <param name="consume">Takes the results in order.</param>
    public void Each<TInput, T>(
        IEnumerable<(SeriesKey Key, TInput Input)> series, int count, Func<TInput, SeriesJob, T> work, Action<T> consume)
    {
        Expected = count;
        Notice[] shared = [.. run.Terminal.Warnings];
        int workers = run.Arguments.Has(Options.Verbose) ? 1 : count == 0 ? run.Threads : Math.Min(run.Threads, count);
        (SeriesJob Job, T? Result, string? Failure) Attempt((SeriesKey Key, TInput Input) each)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            var job = new SeriesJob(run, each.Key, each.Key.IsNamed ? run.Threads / workers : run.Threads, shared);
            try
            {
                return (job, work(each.Input, job), null);
            }
            catch (Exception error) when (each.Key.IsNamed && error is not (UsageException or OperationCanceledException))
            {
                return (job, default, Tool.Explain(error));
            }
        }

        using (var progress = new ProgressBar(run.Terminal, $"{count} series"))
        {
            InOrder(series, workers, Attempt, done =>
            {
                progress.Clear();
                Tell(done.Job, done.Failure);
                if (done.Failure is null)
                {
                    consume(done.Result!);
                }

                run.Terminal.Flush();
                if (++Count <= count && !run.Arguments.Has(Options.Verbose))
                {
                    progress.Report((double)Count / count);
                }
            });
        }

        TellRest();
    }

    /// <summary>Names the series that failed.</summary>
    public void SayFailures(Summary summary)
    {
        if (failures.Count > 0)
        {
            summary.Say($"{failures.Count} of {Count} series failed:");
            failures.Take(MostFailuresListed).ToList().ForEach(summary.Say);
        }

        if (failures.Count > MostFailuresListed)
        {
            summary.Say($"Standard error names the other {failures.Count - MostFailuresListed}.");
        }
    }

    private void Tell(SeriesJob job, string? failure)
    {
        hint ??= job.Hint is null ? null : job.Key.Prefix + job.Hint;
        foreach (IGrouping<string, Notice> warnings in job.Untold.GroupBy(warning => warning.Code))
        {
            // A wild cell is a fault to go and mend, so each is named.
            int count = warned[warnings.Key] = warned.GetValueOrDefault(warnings.Key) + (warnings.Key == WarningCode.WildValue ? 0 : 1);
            foreach (Notice warning in count <= MostWarnedOfEach ? warnings : (IEnumerable<Notice>)[])
            {
                run.Terminal.Warn(warning with { Text = job.Key.Prefix + warning.Text });
            }
        }

        if (failure is not null)
        {
            failures.Add(job.Key.Prefix + failure);
            run.Terminal.Error(failures[^1]);
        }
    }

    private void TellRest()
    {
        foreach ((string code, int count) in warned)
        {
            if (count > MostWarnedOfEach)
            {
                run.Terminal.Warn(code, $"{count - MostWarnedOfEach} more series have the warning {code}; --json lists them.");
            }
        }

        if (hint is not null)
        {
            run.Terminal.Log($"hint: {hint}");
        }
    }
}
