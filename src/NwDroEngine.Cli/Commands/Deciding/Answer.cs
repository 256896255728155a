using NwDroEngine.Cli.Commands.Problems;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>One decision, with all that is needed to explain it.</summary>
internal sealed record Answer(
    Subject Subject, DecisionRule Rule, Today Today, RobustSolution Solution, WassersteinBall Ball, double Seconds)
{
    /// <summary>Whether the user fixed the decision.</summary>
    public bool IsEvaluation { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What tells this answer from the others of its run.</summary>
    public string Title =>
        $"{(Today.Number > 0 ? $"query {Today.Label}, " : "")}" +
        $"{(Subject.Problem is Newsvendor ? $"{Subject.Name}, " : "")}radius {Ball.Radius:G4}";

    public bool HasDecision => Solution.Decision.Count == Subject.DecisionNames.Count && double.IsFinite(Solution.WorstCaseCost);

    /// <summary>
    /// The weighted sample at the centre of the ball. It is not kept, as a long batch could not hold one for each query.
    /// </summary>
    public WeightedSample Sample() => Rule.Given(Today.Query).Sample;

    public WorstCaseDistribution WorstCase(CancellationToken cancellation) =>
        Subject.Problem.WorstCase(Solution.Decision, Sample(), Ball, cancellation);

    public Lp.LinearProgram LinearProgram() => Subject.Problem.ToLinearProgram(Sample(), Ball);

    /// <summary>The same question at other radii.</summary>
    public IReadOnlyList<RobustSolution> Curve(IEnumerable<double> radii, Run run)
    {
        WeightedSample sample = Sample();
        RobustSolution Evaluate(double radius) =>
            Subject.Problem.Evaluate(Solution.Decision, sample, Ball with { Radius = radius }, run.Cancellation);
        return IsEvaluation
            ? [.. radii.Select(Evaluate)]
            : Subject.Problem.CostCurve(sample, Ball, radii, run.SolverOptions(), run.Cancellation);
    }
}
