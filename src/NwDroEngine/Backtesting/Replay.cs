using NwDroEngine.Lp;
using NwDroEngine.Tuning;

namespace NwDroEngine.Backtesting;

/// <summary>
/// Walks the contenders through a history. Every fit and every decision is handed only the rows that the schedule lets it see.
/// </summary>
internal sealed class Replay
{
    // Each solve starts from the one before, in chains of this many. The chains are fixed by the schedule, so no result depends on
    // the threads; longer ones would save few more cold starts and leave threads idle.
    private const int ChainLength = 32;

    private readonly RobustProblem _problem;
    private readonly History _history;
    private readonly Schedule _schedule;
    private readonly Contender[] _contenders;
    private readonly FitOptions _options;
    private readonly FitOptions _single;
    private readonly Replenishment? _packs;
    private readonly CancellationToken _cancellation;
    private readonly ProgressMeter _meter;
    private readonly Lazy<Stage>[] _stages;
    private readonly bool[] _thin, _hidden;
    private readonly double[] _equalWeights;
    private readonly bool _solvesCold;

    public Replay(
        RobustProblem problem,
        History history,
        Schedule schedule,
        Contender[] contenders,
        BacktestOptions options,
        CancellationToken cancellation)
    {
        (_problem, _history, _schedule, _contenders, _cancellation) =
            (problem, history.InTimeOrder(), schedule, contenders, cancellation);
        (_options, _single, _solvesCold) = (options.Fit, options.Fit.OnOneThread(), options.SolvesCold);
        _packs = options.Pack is { } pack ? new Replenishment(problem, new Stock { Pack = pack }) : null;
        bool learns = _options.Learns || contenders.Any(contender => contender.Radius.NeedsValidation);
        Stretches = schedule.Stretches(
            schedule.IsRolling && learns ? options.RetuneEvery ?? Math.Max(20, schedule.PastCount / 3) : schedule.Count);
        (_thin, _hidden) = (new bool[schedule.Count], new bool[schedule.Count]);
        _equalWeights = WeightedSample.Uniform(schedule.PastCount);

        // A tuning is reckoned as dear as all the decisions that use it.
        long Work(Stretch stretch) => (long)TradesOf(stretch).Count() * contenders.Length;
        _meter = new ProgressMeter(options.Progress, Stretches.Sum(Work) * (learns ? 2 : 1));
        _stages = Array.ConvertAll(Stretches, stretch => new Lazy<Stage>(() => Tune(stretch, learns ? Work(stretch) : 0)));
    }

    public Stretch[] Stretches { get; }

    public FitReport LastFit => _stages[_stages.Length - 1].Value.Report;

    /// <summary>
    /// Decides the periods that trade in parallel, for a problem whose decisions do not depend on earlier ones. The others are left
    /// blank.
    /// </summary>
    public Track[] Run()
    {
        Track[] tracks = Array.ConvertAll(
            _contenders, contender => new Track(contender, new BacktestPeriod[_schedule.Count], new double[_schedule.Count]));
        (int Stage, int[] Periods)[] chains = [.. Stretches.SelectMany((stretch, stage) =>
            TradesOf(stretch).Select((period, k) => (Period: period, Chain: k / ChainLength))
                .GroupBy(each => each.Chain, each => each.Period).Select(chain => (stage, chain.ToArray())))];
        Scratch[] scratch = Scratch.ForWorkers(_stages.Length + chains.Length, _options.Solver.Threads);
        AfterTuning(
            chains.Length, (worker, k) => Decide(_stages[chains[k].Stage].Value, chains[k].Periods, tracks, scratch[worker]));
        return tracks;
    }

    /// <summary>
    /// Decides each contender's periods in turn, from the holdings that the last one left. Contenders run in parallel.
    /// </summary>
    public Account[] Run(Func<Account> open)
    {
        Account[] accounts = Array.ConvertAll(_contenders, _ => open());
        AfterTuning(accounts.Length, (_, c) => Trade(c, accounts[c]));
        return accounts;
    }

    public Warning[] Warnings(IEnumerable<PolicyResult> results)
    {
        List<Warning> warnings =
            [.. Warning.ForWildValues(_history), .. _stages.SelectMany(stage => stage.Value.Report.Fallbacks).Distinct()];
        void Add(int periods, string code, Func<string, string> sentence)
        {
            if (periods > 0)
            {
                warnings.Add(new Warning(code, sentence($"{Require.Text(periods)} of {Require.Text(_schedule.Count)} periods")));
            }
        }

        Add(_thin.Count(thin => thin), WarningCode.FewSamples, periods => $"The effective sample size was under 5 in {periods}.");
        Add(
            _hidden.Count(hidden => hidden),
            WarningCode.CensoredLevel,
            periods => $"In {periods} the history could not show the level that the decision needed.");
        Add(
            Enumerable.Range(_schedule.FirstRow, _schedule.Count).Count(_history.IsCensored),
            WarningCode.CensoredCosts,
            periods =>
                $"In {periods} the outcome is only a lower limit. Costs are charged on that limit, which flatters low decisions.");
        string effect = _problem is Portfolio
            ? "Where it had no allocation, it kept its holdings."
            : "Periods with no decision are left out of its means.";
        Add(
            results.Max(result => result.Failures),
            WarningCode.NoOptimum,
            periods => $"A policy found no optimum in as many as {periods}. {effect}");
        return [.. warnings];
    }

    private IEnumerable<int> TradesOf(Stretch stretch) =>
        Enumerable.Range(stretch.First, stretch.End - stretch.First).Where(_schedule.Trades);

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

    private void Decide(Stage stage, int[] periods, Track[] tracks, Scratch scratch)
    {
        var solutions = new RobustSolution?[tracks.Length];
        foreach (int period in periods)
        {
            _cancellation.ThrowIfCancellationRequested();
            Forecast naive = Naive(stage, period), weighted = Weighted(stage, period, scratch);
            ReadOnlySpan<double> outcome = stage.Rows.Outcome(_schedule.FirstRow + period - stage.Start);
            for (int c = 0; c < tracks.Length; c++)
            {
                RobustSolution solution = solutions[c] = stage.Settled[c]?.Value
                    ?? Solve(stage.Problem, stage.Sizers[c], _contenders[c].IsWeighted ? weighted : naive, solutions[c]);
                tracks[c].Periods[period] = Record(stage, period, solution);
                tracks[c].Costs[period] = solution.Decision.Count > 0 ? stage.Problem.CostAt(solution, outcome) : double.NaN;
            }

            _meter.Advance(tracks.Length);
        }
    }

    private void Trade(int contender, Account account)
    {
        var scratch = new Scratch();
        (RobustSolution? previous, Universe? assets) = (null, null);
        foreach (Stage stage in _stages.Select(each => each.Value))
        {
            (previous, assets) = (assets == stage.Stretch.Universe ? previous : null, stage.Stretch.Universe);
            for (int period = stage.Stretch.First; period < stage.Stretch.End; period++)
            {
                _cancellation.ThrowIfCancellationRequested();
                if (!_schedule.Trades(period))
                {
                    account.Live(account.NoTrade());
                    continue;
                }

                Forecast forecast = _contenders[contender].IsWeighted ? Weighted(stage, period, scratch) : Naive(stage, period);
                previous = Solve(assets.Of(account.Problem), stage.Sizers[contender], forecast, previous);
                account.Live(Record(stage, period, previous));
                _meter.Advance();
            }
        }
    }

    private Stage Tune(Stretch stretch, long work)
    {
        int start = _schedule.PastStart(stretch.First);
        History rows = stretch.Universe.Of(_history, start, _schedule.FirstRow + stretch.End - start);
        History past = rows.Slice(0, _schedule.PastCount);
        RobustProblem problem = stretch.Universe.Of(_problem);
        Tuner TunerOf(History history) => new(problem, history, _stages.Length > 1 ? _single : _options, _cancellation);

        Tuner tuner = TunerOf(past), naive = past.OwnWeights.IsEmpty ? tuner : TunerOf(past.WithoutOwnWeights());
        Choice choice = tuner.ChooseWeights();
        Forecaster weighted = tuner.Build(choice);
        Sizer[] sizers = Array.ConvertAll(_contenders, each =>
            each.IsWeighted ? tuner.ChooseRadius(choice, each.Radius) : naive.ChooseRadius(Tuner.Naive, each.Radius));

        // Fitted once and blind to the covariates, a naive policy makes the same decision in every period.
        Lazy<RobustSolution>?[] settled = [.. _contenders.Select((each, c) => _schedule.IsRolling || each.IsWeighted
            ? null
            : new Lazy<RobustSolution>(() => Solve(problem, sizers[c], new Forecast(past.Sample(_equalWeights), 0), null)))];
        _meter.Advance(work);
        var report = new FitReport(choice, weighted, _contenders[_contenders.Length - 1].Radius, tuner.Warnings);
        return new Stage(stretch, problem, rows, start, weighted, sizers, settled, report);
    }

    private History Past(Stage stage, int period) => stage.Rows.Slice(_schedule.PastStart(period) - stage.Start, _schedule.PastCount);

    private Forecast Naive(Stage stage, int period) => new(Past(stage, period).Sample(_equalWeights), 0);

    private Forecast Weighted(Stage stage, int period, Scratch scratch)
    {
        Forecaster fitted = _schedule.IsRolling ? stage.Weighted.MovedTo(Past(stage, period)) : stage.Weighted;
        int row = _schedule.FirstRow + period;
        try
        {
            Forecast forecast = fitted.Given(_history.Encoded(row), scratch);
            (_thin[period], _hidden[period]) = (forecast.IsThin, forecast.HidesLevel(_problem));
            return forecast;
        }
        catch (ArgumentException fault) when (fault is not SampleException)
        {
            throw SampleException.From(fault, "history", row);
        }
    }

    private RobustSolution Solve(RobustProblem problem, Sizer sizer, Forecast forecast, RobustSolution? previous)
    {
        RobustSolution solution = sizer.Solve(problem, forecast, _single, _cancellation, _solvesCold ? null : previous);
        return _packs?.InPacks(solution, forecast.Sample, _options.Ball(solution.Radius), _cancellation).Solution ?? solution;
    }

    private BacktestPeriod Record(Stage stage, int period, RobustSolution solution) => new(
        _schedule.FirstRow + period, solution.Status, stage.Stretch.Universe.Widen(solution.Decision), solution.Radius,
        solution.WorstCaseCost);

    /// <summary>
    /// What one tuning chose, with the problem and the rows of its stretch, the first of which is the history's Start.
    /// </summary>
    private sealed record Stage(
        Stretch Stretch,
        RobustProblem Problem,
        History Rows,
        int Start,
        Forecaster Weighted,
        Sizer[] Sizers,
        Lazy<RobustSolution>?[] Settled,
        FitReport Report);
}
