using NwDroEngine.Lp;
using NwDroEngine.Tuning;

namespace NwDroEngine.Backtesting;

/// <summary>
/// Walks the contenders through a history. Every fit and every decision is handed a slice that ends before its row.
/// </summary>
/// <remarks>Tunings fall at fixed distances from the first period, so adding rows at the end changes no earlier decision.</remarks>
internal sealed class Replay
{
    private readonly RobustProblem _problem;
    private readonly History _history;
    private readonly BacktestSplit _split;
    private readonly Contender[] _contenders;
    private readonly FitOptions _options;
    private readonly FitOptions _single;
    private readonly CancellationToken _cancellation;
    private readonly ProgressMeter _meter;
    private readonly int _stride;
    private readonly Lazy<Stage>[] _stages;
    private readonly bool[] _thin;
    private readonly double[] _equalWeights;

    public Replay(
        RobustProblem problem,
        History history,
        BacktestSplit split,
        Contender[] contenders,
        BacktestOptions options,
        CancellationToken cancellation)
    {
        (_problem, _history, _split, _contenders, _cancellation) =
            (problem, history.InTimeOrder(), split, contenders, cancellation);
        (_options, _single) = (options.Fit, options.Fit.OnOneThread());
        bool learns = _options.Kernel.NeedsTuning || _options.TunesShift || _options.Shift > Shift.None ||
            contenders.Any(contender => contender.Radius.NeedsValidation);
        _stride = split.IsRolling && learns ? Math.Min(Count, options.RetuneEvery ?? Math.Max(20, split.Rows / 3)) : Count;
        _stages = new Lazy<Stage>[(Count - 1) / _stride + 1];
        _thin = new bool[Count];
        _equalWeights = WeightedSample.Uniform(split.Rows);

        // A tuning is reckoned as dear as all the decisions that use it.
        long tuning = learns ? (long)_stride * contenders.Length : 0;
        _meter = new ProgressMeter(options.Progress, (long)Count * contenders.Length + tuning * _stages.Length);
        for (int stage = 0; stage < _stages.Length; stage++)
        {
            int period = stage * _stride;
            _stages[stage] = new Lazy<Stage>(() => Tune(period, tuning));
        }
    }

    /// <summary>The number of periods.</summary>
    public int Count => _history.Count - _split.Rows;

    public FitReport LastFit => _stages[^1].Value.Report;

    /// <summary>Decides all periods in parallel, for a problem whose decisions do not depend on earlier ones.</summary>
    public Track[] Run()
    {
        Track[] tracks =
            Array.ConvertAll(_contenders, contender => new Track(contender, new BacktestPeriod[Count], new double[Count]));

        // Fitted once and blind to the covariates, a naive policy makes the same decision in every period.
        var settled = new RobustSolution?[_split.IsRolling ? 0 : _contenders.Length];
        if (settled.Length > 0)
        {
            AfterTuning(settled.Length, (_, c) => settled[c] = _contenders[c].IsWeighted ? null : Solve(_problem, c, 0, Naive(0)));
        }

        Scratch[] scratch = Scratch.ForWorkers(_stages.Length + Count, _options.Solver.Threads);
        void Decide(int worker, int period)
        {
            Forecast naive = Naive(period), weighted = Weighted(period, scratch[worker]);
            ReadOnlySpan<double> outcome = _history.Outcome(_split.Rows + period);
            for (int c = 0; c < tracks.Length; c++)
            {
                RobustSolution solution =
                    settled.ElementAtOrDefault(c) ?? Solve(_problem, c, period, _contenders[c].IsWeighted ? weighted : naive);
                tracks[c].Periods[period] = Record(period, solution);
                tracks[c].Costs[period] = solution.Decision.Count > 0 ? _problem.CostAt(solution, outcome) : double.NaN;
            }

            _meter.Advance(tracks.Length);
        }

        AfterTuning(Count, Decide);
        return tracks;
    }

    /// <summary>
    /// Decides each contender's periods in turn, from the holdings that the last one left. Contenders run in parallel.
    /// </summary>
    public void Run(Account[] accounts) => AfterTuning(accounts.Length, (_, c) =>
    {
        for (int period = 0; period < Count; period++)
        {
            _cancellation.ThrowIfCancellationRequested();
            Forecast forecast = _contenders[c].IsWeighted ? Weighted(period, null) : Naive(period);
            accounts[c].Live(Record(period, Solve(accounts[c].Problem, c, period, forecast)));
            _meter.Advance();
        }
    });

    public string[] Warnings(IEnumerable<PolicyResult> results)
    {
        List<string> warnings = [.. _stages.SelectMany(stage => stage.Value.Report.Warnings).Distinct()];
        if (_thin.Count(thin => thin) is > 0 and var periods)
        {
            warnings.Add($"The effective sample size was under 5 in {Require.Text(periods)} of {Require.Text(Count)} periods.");
        }

        if (results.Max(result => result.Failures) is > 0 and var failures)
        {
            string effect = _problem is Portfolio
                ? "Where it had no allocation, it kept its holdings."
                : "Periods with no decision are left out of its means.";
            warnings.Add(
                $"A policy found no optimum in as many as {Require.Text(failures)} of {Require.Text(Count)} periods. {effect}");
        }

        return [.. warnings];
    }

    // Tunings are few and of unequal cost, so they head the same queue as the jobs: a worker that finds none left starts on the
    // jobs, and waits only if it reaches one whose tuning is still running. A single tuning has all the threads to itself instead.
    private void AfterTuning(int jobs, Action<int, int> job)
    {
        _ = _stages.Length == 1 ? _stages[0].Value : null;
        void Work(int worker, int index)
        {
            if (index < _stages.Length)
            {
                _ = _stages[index].Value;
            }
            else
            {
                job(worker, index - _stages.Length);
            }
        }

        Workers.For(_stages.Length + jobs, _options.Solver.Threads, Work, _cancellation);
    }

    private History Past(int period) => _history.Slice(_split.IsRolling ? period : 0, _split.Rows);

    private Stage Tune(int period, long work)
    {
        Tuner TunerOf(History past) => new(_problem, past, _stages.Length > 1 ? _single : _options, _cancellation);

        Tuner tuner = TunerOf(Past(period));
        Tuner naive = _history.OwnWeights.IsEmpty ? tuner : TunerOf(Past(period).WithoutOwnWeights());
        Choice choice = tuner.ChooseWeights();
        Forecaster weighted = tuner.Build(choice);
        Sizer[] sizers = Array.ConvertAll(_contenders, each =>
            each.IsWeighted ? tuner.ChooseRadius(choice, each.Radius) : naive.ChooseRadius(Tuner.Naive, each.Radius));
        _meter.Advance(work);
        return new Stage(weighted, sizers, new FitReport(choice, weighted, _contenders[^1].Radius, tuner.Warnings));
    }

    private Forecast Naive(int period) => new(Past(period).Sample(_equalWeights), 0);

    private Forecast Weighted(int period, Scratch? scratch)
    {
        Forecaster fitted = _stages[period / _stride].Value.Weighted;
        fitted = _split.IsRolling ? fitted.MovedTo(Past(period)) : fitted;
        try
        {
            Forecast forecast = fitted.Given(_history.Encoded(_split.Rows + period), scratch);
            _thin[period] = forecast.Sample.EffectiveSize < Doubts.FewSamples;
            return forecast;
        }
        catch (ArgumentException fault) when (fault is not SampleException)
        {
            throw SampleException.From(fault, "history", _split.Rows + period);
        }
    }

    private RobustSolution Solve(RobustProblem problem, int contender, int period, Forecast forecast) =>
        _stages[period / _stride].Value.Sizers[contender].Solve(problem, forecast, _single, _cancellation);

    private BacktestPeriod Record(int period, RobustSolution solution) =>
        new(_split.Rows + period, solution.Status, solution.Decision, solution.Radius, solution.WorstCaseCost);

    /// <summary>What one tuning chose, for the periods up to the next.</summary>
    private sealed record Stage(Forecaster Weighted, Sizer[] Sizers, FitReport Report);
}
