using System.Diagnostics;
using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>Fits one problem to its history, and answers queries with it.</summary>
internal sealed class Decider
{
    private readonly Run run;
    private readonly Subject subject;
    private readonly FitOptions options;
    private readonly DecisionRule rule;

    // The user's own decision and radii, if any.
    private readonly double[]? decision;
    private readonly double[] radii;

    public Decider(Run run, Subject subject, double[]? decision)
    {
        this.run = run;
        this.subject = subject;
        this.decision = decision;
        Arguments arguments = run.Arguments;
        arguments.Exclude(Options.Curve, Options.Radius, Options.Confidence);
        RadiusRule[] rules = FitSetup.Radii(arguments);
        if (rules.Length > 1)
        {
            throw Options.Radius.Error("give one radius, with a point as the decimal mark. For several, give --curve.");
        }

        radii = arguments.Numbers(Options.Curve);
        options = FitSetup.Read(run, subject.Data) with
        {
            Radius = radii.Length > 0 ? RadiusRule.Fixed(0) : rules.Length > 0 ? rules[0] : null,
        };
        rule = subject.WithHistory(history => DecisionRule.Fit(subject.Problem, history, options, run.Cancellation));
    }

    public FitReport Report => rule.Report;

    /// <summary>One answer, or one for each radius of a curve.</summary>
    public Answer[] Decide(Today today)
    {
        try
        {
            long start = Stopwatch.GetTimestamp();
            if (decision is not null || radii.Length > 0)
            {
                return DecideAsAsked(today, start);
            }

            Advice advice = rule.Decide(today.Query, run.Cancellation);
            var ball = new WassersteinBall(advice.Solution.Radius, options.Order, options.Norm);
            return [new Answer(subject, rule, today, advice.Solution, ball, Run.SecondsSince(start)) { Warnings = advice.Warnings }];
        }
        catch (ArgumentException fault) when (fault.ParamName == "query")
        {
            throw new InputException(today.Place + Tool.Explain(fault));
        }
    }

    private Answer[] DecideAsAsked(Today today, long start)
    {
        Outlook outlook = rule.Given(today.Query);
        double weighing = Run.SecondsSince(start);
        return Array.ConvertAll(radii.Length > 0 ? radii : [outlook.Ball.Radius], radius =>
        {
            long solving = Stopwatch.GetTimestamp();
            WassersteinBall ball = outlook.Ball with { Radius = radius };
            RobustSolution solution = decision is null
                ? subject.Problem.Solve(outlook.Sample, ball, options.Solver, run.Cancellation)
                : subject.Problem.Evaluate(decision, outlook.Sample, ball, run.Cancellation);
            return new Answer(subject, rule, today, solution, ball, weighing + Run.SecondsSince(solving))
            {
                Warnings = outlook.Warnings,
                IsEvaluation = decision is not null,
            };
        });
    }
}
