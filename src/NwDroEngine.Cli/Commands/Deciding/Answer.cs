using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>A subject's rule, with what the tool needs to explain its decisions.</summary>
/// <param name="Subject">What is decided.</param>
/// <param name="Rule">The rule.</param>
/// <param name="Rows">What its history's rows are called.</param>
/// <param name="Warnings">Those about its data and its fit.</param>
internal sealed record Fitted(Subject Subject, DecisionRule Rule, RowLabels Rows, Notice[] Warnings)
{
    /// <summary>Fits the rule, and tells of its warnings.</summary>
    /// <param name="training">The subject and its history.</param>
    /// <param name="options">How to fit.</param>
    /// <param name="job">Has the series' warnings so far.</param>
    /// <param name="ofQueries">Those of them that concern today's queries, and so do not belong with the rule.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Fitted To(
        Training training, FitOptions options, SeriesJob job, List<Notice> ofQueries, CancellationToken cancellation)
    {
        DecisionRule rule =
            training.Located(() => DecisionRule.Fit(training.Subject.TunedProblem, training.History, options, cancellation));
        Notice[] warnings = FitSetup.Warnings(rule.Report.WarningCodes, rule.Report.Warnings);
        Array.ForEach(warnings, job.Tell);
        Notice[] all = [.. job.Warnings.FindAll(each => !ofQueries.Contains(each)), .. warnings];
        return new Fitted(training.Subject, rule, RowLabels.Of(training.Data), all);
    }
}

/// <summary>One decision.</summary>
internal sealed record Answer(Subject Subject, Today Today, RobustSolution Solution, WassersteinBall Ball, double Seconds)
{
    /// <summary>What explains it. Of very many answers only the first keep this, since each rule holds its whole history.</summary>
    public Fitted? Fitted { get; init; }

    /// <summary>With stock on hand, what to buy of each item. The solution's decision is then the stock after that.</summary>
    public IReadOnlyList<double>? Orders { get; init; }

    /// <summary>Whether the user fixed the decision.</summary>
    public bool IsEvaluation { get; init; }

    /// <summary>Those about this query.</summary>
    public IReadOnlyList<Notice> Warnings { get; init; } = [];

    /// <summary>What the user is to do: each order, share or value.</summary>
    public IReadOnlyList<double> Decision => Orders ?? Solution.Decision;

    /// <summary>What tells this answer from the others of its run.</summary>
    public string Title =>
        $"{(Subject.Key.IsNamed ? $"{Subject.Key}, " : "")}" +
        $"{(Today.Label is null ? "" : Today.Date is null ? $"{Today.Heading} {Today.Label}, " : $"{Today.Date}, ")}" +
        $"{(Subject.Problem is Newsvendor ? $"{Subject.Name}, " : "")}radius {Ball.Radius:G4}";

    public bool HasDecision => Solution.Decision.Count == Subject.DecisionNames.Count && double.IsFinite(Solution.WorstCaseCost);

    /// <summary>The problem whose decision the solution holds.</summary>
    public RobustProblem Problem => Subject.Stock is { } stock ? new Replenishment(Subject.Problem, stock).Targets : Subject.Problem;

    /// <summary>
    /// The weighted sample at the centre of the ball. It is not kept, as a long batch could not hold one for each query.
    /// </summary>
    public Outlook Outlook() => Fitted!.Rule.Given(Subject.Complete(Today.Query));

    public WorstCaseDistribution WorstCase(CancellationToken cancellation) =>
        Problem.WorstCase(Solution.Decision, Outlook().Sample, Ball, cancellation);

    public Lp.LinearProgram LinearProgram() => Problem.ToLinearProgram(Outlook().Sample, Ball);

    /// <summary>The same question at other radii.</summary>
    public IReadOnlyList<RobustSolution> Curve(IEnumerable<double> radii, Run run)
    {
        WeightedSample sample = Outlook().Sample;
        RobustSolution At(WassersteinBall ball) => IsEvaluation
            ? Problem.Evaluate(Solution.Decision, sample, ball, run.Cancellation)
            : new Replenishment(Subject.Problem, Subject.Stock!).Solve(sample, ball, run.SolverOptions(), run.Cancellation).Solution;
        return IsEvaluation || Subject.Stock is not null
            ? [.. radii.Select(radius => At(Ball with { Radius = radius }))]
            : Subject.Problem.CostCurve(sample, Ball, radii, run.SolverOptions(), run.Cancellation);
    }
}
