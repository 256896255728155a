using NwDroEngine.Lp;
using NwDroEngine.Tuning;

namespace NwDroEngine;

/// <summary>
/// A problem fitted to a history: fit once, then decide for any number of queries. It is immutable, and several threads may use
/// it at once.
/// </summary>
public sealed partial class DecisionRule
{
    private readonly Forecaster _forecaster;
    private readonly Sizer _sizer;
    private readonly byte[] _note;

    /// <summary>The last decision's work space. A caller takes it whole, so concurrent ones never share it.</summary>
    private Scratch? _spare;

    private DecisionRule(RobustProblem problem, FitOptions options, Forecaster forecaster, Sizer sizer, FitReport report, byte[] note) =>
        (Problem, Options, _forecaster, _sizer, Report, _note) = (problem, options, forecaster, sizer, report, note);

    /// <summary>The decision to be made.</summary>
    public RobustProblem Problem { get; }

    /// <summary>The rows that decisions draw on.</summary>
    public History History => _forecaster.History;

    /// <summary>
    /// What the caller fixed, without the progress or time budget. With the problem and a history, it fits the rule afresh.
    /// </summary>
    public FitOptions Options { get; }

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
        var monitor = new FitMonitor(options.TimeBudget, options.Progress, cancellation);
        var tuner = new Tuner(problem, history, options, monitor);
        Choice choice = tuner.ChooseWeights();
        RadiusRule radius = options.Radius ?? RadiusRule.DefaultFor(problem);
        Forecaster forecaster = tuner.Build(choice);
        Sizer sizer = tuner.ChooseRadius(choice, radius);
        if (monitor.WasCutShort)
        {
            string budget = Require.Rounded(options.TimeBudget!.Value.TotalSeconds);
            tuner.Warnings.Add(
                new Warning(WarningCode.TimeBudget, $"The time budget of {budget} s ran out, so the rule is the best found by then."));
        }

        monitor.Reach(1);
        var report = new FitReport(choice, forecaster, radius, tuner.Warnings);
        return new DecisionRule(problem, options with { Progress = null, TimeBudget = null }, forecaster, sizer, report, []);
    }

    /// <summary>
    /// A rule that also draws on later rows, with the same tuned settings: bandwidths, the trees' splits, the regression's penalties
    /// and the
    /// sizing of the radius. It takes a small part of a fit's time. Fit again once many of the rows are new.
    /// </summary>
    /// <param name="rows">The later rows. Their covariates are matched by name, and may have new labels.</param>
    /// <exception cref="ArgumentException">
    /// The rows do not fit the history or the support, or either has the caller's own weights.
    /// </exception>
    public DecisionRule Append(History rows) => Append(rows, int.MaxValue);

    /// <inheritdoc cref="Append(History)"/>
    /// <param name="rows">The later rows. Their covariates are matched by name, and may have new labels.</param>
    /// <param name="window">The most rows to keep. The oldest are dropped.</param>
    public DecisionRule Append(History rows, int window)
    {
        ArgumentNullException.ThrowIfNull(rows);
        History longer = History.Append(rows, Require.AtLeast(window, 1));
        Check(Problem, rows, Options);
        Forecaster forecaster = _forecaster.MovedTo(longer);
        var report = new FitReport(Report.Validation, forecaster, Report.Radius, Report.Fallbacks);
        return new DecisionRule(Problem, Options, forecaster, _sizer, report, _note);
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
        WassersteinBall ball = Options.Ball(_sizer.Radius(Problem, forecast, Options, cancellation));
        return new Outlook(forecast.Sample, ball, warnings, forecast.Sample.Count == History.Count);
    }

    /// <summary>Decides for one query.</summary>
    /// <param name="query">Today's covariates: <c>[]</c> if the history has none.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public Advice Decide(Query query, CancellationToken cancellation = default)
    {
        Scratch scratch = Interlocked.Exchange(ref _spare, null) ?? new Scratch();
        Advice advice = Advise(query, Options, scratch, cancellation);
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
        FitOptions each = advice.Length > 1 ? Options.OnOneThread() : Options;
        Scratch[] scratch = Scratch.ForWorkers(advice.Length, Options.Solver.Threads);
        Workers.For(
            advice.Length,
            Options.Solver.Threads,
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
        return new Advice(_sizer.Solve(Problem, forecast, options, cancellation).WithoutWarmStart(), warnings);
    }

    private (Forecast Forecast, List<Warning> Warnings) ForecastFor(Query query, Scratch? scratch)
    {
        ArgumentNullException.ThrowIfNull(query);
        double[] point = History.Encode(query = History.InOrder(query));
        Forecast forecast = _forecaster.Given(point, scratch, query);
        return (forecast, Warning.ForQuery(Problem, History, query, point, forecast));
    }
}
