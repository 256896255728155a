using NwDroEngine.Lp;
using NwDroEngine.Tuning;

namespace NwDroEngine;

/// <summary>
/// A problem fitted to a history: fit once, then decide for any number of queries. It is immutable, and several threads may use
/// it at once.
/// </summary>
public sealed class DecisionRule
{
    private readonly RobustProblem _problem;
    private readonly FitOptions _options;
    private readonly Forecaster _forecaster;
    private readonly Sizer _sizer;

    /// <summary>The last decision's work space. A caller takes it whole, so concurrent ones never share it.</summary>
    private Scratch? _spare;

    private DecisionRule(RobustProblem problem, History history, FitOptions options, CancellationToken cancellation)
    {
        var monitor = new FitMonitor(options.TimeBudget, options.Progress, cancellation);
        var tuner = new Tuner(problem, history, options, monitor);
        Choice choice = tuner.ChooseWeights();
        RadiusRule radius = options.Radius ?? RadiusRule.DefaultFor(problem);
        _problem = problem;
        _options = options;
        _forecaster = tuner.Build(choice);
        _sizer = tuner.ChooseRadius(choice, radius);
        if (monitor.WasCutShort)
        {
            tuner.Warnings.Add(new Warning(
                WarningCode.TimeBudget,
                $"The time budget of {Require.Rounded(options.TimeBudget!.Value.TotalSeconds)} s ran out, so the rule is the best found by then."));
        }

        Report = new FitReport(choice, _forecaster, radius, tuner.Warnings);
        monitor.Reach(1);
    }

    /// <summary>What fitting chose.</summary>
    public FitReport Report { get; }

    /// <summary>
    /// Chooses whatever the options leave open (bandwidths, which covariates count, the shift and the radius) by what the
    /// problem's decisions cost on rows that they have not seen. With everything given, it does no such work.
    /// </summary>
    /// <param name="problem">The decision to be made.</param>
    /// <param name="history">The past. Every outcome must lie in the problem's support.</param>
    /// <param name="options">What is fixed; by default, nothing.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public static DecisionRule Fit(
        RobustProblem problem, History history, FitOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= FitOptions.Default;
        Check(problem, history, options);
        cancellation.ThrowIfCancellationRequested();
        return new DecisionRule(problem, history, options, cancellation);
    }

    /// <summary>
    /// What <see cref="Decide"/> would hand to the problem, for finding its worst case, evaluating another
    /// decision or exporting its program. Only a confidence radius needs any solving.
    /// </summary>
    /// <param name="query">Today's covariates.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public Outlook Given(Query query, CancellationToken cancellation = default)
    {
        (Forecast forecast, List<Warning> warnings) = ForecastFor(query, null);
        WassersteinBall ball = _options.Ball(_sizer.Radius(_problem, forecast, _options, cancellation));
        return new Outlook(forecast.Sample, ball, warnings, forecast.Sample.Count == _forecaster.History.Count);
    }

    /// <summary>Decides for one query.</summary>
    /// <param name="query">Today's covariates: <c>[]</c> if the history has none.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public Advice Decide(Query query, CancellationToken cancellation = default)
    {
        Scratch scratch = Interlocked.Exchange(ref _spare, null) ?? new Scratch();
        Advice advice = Advise(query, _options, scratch, cancellation);
        Volatile.Write(ref _spare, scratch);
        return advice;
    }

    /// <summary>Decides for many queries in parallel, with the same answers as one at a time.</summary>
    /// <param name="queries">The covariates of each.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="SampleException">A query cannot be answered; the row is its place in the list.</exception>
    public IReadOnlyList<Advice> DecideAll(IReadOnlyList<Query> queries, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(queries);
        var advice = new Advice[queries.Count];
        FitOptions each = advice.Length > 1 ? _options.OnOneThread() : _options;
        Scratch[] scratch = Scratch.ForWorkers(advice.Length, _options.Solver.Threads);
        Workers.For(
            advice.Length,
            _options.Solver.Threads,
            (worker, row) =>
            {
                try
                {
                    advice[row] = Advise(queries[row], each, scratch[worker], cancellation);
                }
                catch (ArgumentException fault) when (fault.ParamName == "query")
                {
                    throw SampleException.From(fault, nameof(queries), row);
                }
            },
            cancellation);
        return Array.AsReadOnly(advice);
    }

    /// <summary>Checks all rows at once, so that an error names the caller's row and not one of a fold or a window.</summary>
    internal static void Check(RobustProblem problem, History history, FitOptions options)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(history);
        options.RequireConsistent();
        problem.Check(history.AsRecorded(WeightedSample.Uniform(history.Count)), options.Ball(0));
    }

    private Advice Advise(Query query, FitOptions options, Scratch scratch, CancellationToken cancellation)
    {
        (Forecast forecast, List<Warning> warnings) = ForecastFor(query, scratch);
        return new Advice(_sizer.Solve(_problem, forecast, options, cancellation), warnings);
    }

    private (Forecast Forecast, List<Warning> Warnings) ForecastFor(Query query, Scratch? scratch)
    {
        ArgumentNullException.ThrowIfNull(query);
        History history = _forecaster.History;
        double[] point = history.Encode(query = history.InOrder(query));
        Forecast forecast = _forecaster.Given(point, scratch, query);
        return (forecast, Warning.ForQuery(_problem, history, query, point, forecast));
    }
}
