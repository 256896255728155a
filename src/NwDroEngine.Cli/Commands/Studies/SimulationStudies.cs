using NwDroEngine.Cli.Commands.Backtesting;
using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Reports;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Studies;

/// <summary>nwdro study disappointment and study convergence, on the paper's simulated newsvendor.</summary>
internal static class SimulationStudies
{
    public static int Disappointment(Run run)
    {
        DisappointmentStudy study = Simulate(run, options => Study.Disappointment(options, run.Cancellation));
        var summary = new Summary();
        summary.Say($"The share of {study.Histories} histories of each length n on which the true expected cost reached the bound:");
        summary.Add(BySize(study.Curves, point => point.Disappointment));
        if (study.Panels.Count == 1)
        {
            summary.Say("The mean bound:");
            summary.Add(BySize(study.Curves, point => point.MeanBound));
            summary.Say("The mean true cost:");
            summary.Add(BySize(study.Curves, point => point.MeanTrueCost));
        }

        IEnumerable<Fields> results = study.Curves.SelectMany(curve => curve.Points.Select(point => new Fields
        {
            ["policy"] = Policies.Word(curve.Policy),
            ["radiusRule"] = curve.Radius.ToString(),
            ["n"] = point.Size,
            ["histories"] = study.Histories,
            ["radius"] = point.MeanRadius,
            ["disappointment"] = point.Disappointment,
            ["standardError"] = point.StandardError,
            ["meanBound"] = point.MeanBound,
            ["meanTrueCost"] = point.MeanTrueCost,
        }));
        run.Finish(summary, [.. results], () => study.Panels.Select(Panel));
        return ExitCode.Answered;
    }

    public static int Convergence(Run run)
    {
        ConvergenceStudy study = Simulate(run, options => Study.Convergence(options, run.Cancellation));
        IEnumerable<Fields> results = study.Curves.SelectMany(curve => curve.Points.Select(point => new Fields
        {
            ["policy"] = Policies.Word(curve.Policy),
            ["radiusRule"] = curve.Radius.ToString(),
            ["n"] = point.Size,
            ["histories"] = study.Histories,
            ["distance"] = point.Distance,
            ["valueGap"] = point.ValueGap,
            ["regret"] = point.Regret,
            ["effectiveSamples"] = point.EffectiveSamples,
            ["distanceRate"] = curve.DistanceRate,
            ["valueGapRate"] = curve.ValueGapRate,
            ["regretRate"] = curve.RegretRate,
        }));
        var summary = new Summary();
        summary.Say($"Means over {study.Histories} simulated histories of each length n. A rate r is the fit of n^r.");
        Error[] errors =
        [
            new("Distance to the true conditional law", point => point.Distance, curve => curve.DistanceRate),
            new("Gap in optimal value", point => point.ValueGap, curve => curve.ValueGapRate),
            new("Regret of the order", point => point.Regret, curve => curve.RegretRate),
        ];
        foreach (Error error in errors)
        {
            summary.Add(error.Table(study.Curves));
        }

        summary.Say($"The true optimal cost is {TextTable.Number(study.OptimalCost)}.");
        run.Finish(summary, [.. results], () => errors.Select(error => error.Chart(study.Curves)));
        return ExitCode.Answered;
    }

    private static T Simulate<T>(Run run, Func<SimulationOptions, T> study)
    {
        Arguments arguments = run.Arguments;
        arguments.Exclude(Options.Schedule, Options.Radius, Options.Confidence);
        using var progress = new ProgressBar(run.Terminal, "simulating");
        return study(new SimulationOptions
        {
            Sizes = Array.ConvertAll(arguments.List(Options.Sizes), size => Values.Integer(Options.Sizes, size, 1)),
            Histories = arguments.Has(Options.Histories) ? arguments.Integer(Options.Histories, 2, 0) : null,
            Radii = FitSetup.Radii(arguments),
            SquareRootSchedule = arguments.Choice(Options.Schedule) == "sqrt",
            Tuned = arguments.Has(Options.Tuned),
            NoiseCovariates = arguments.Integer(Options.Noise, 0, 0),
            Seed = arguments.Integer(Options.Seed, int.MinValue, 0),
            Threads = run.Threads,
            Progress = progress,
        });
    }

    private static TextTable BySize(IReadOnlyList<DisappointmentCurve> curves, Func<DisappointmentPoint, double> value)
    {
        var table = new TextTable(["policy", .. curves[0].Points.Select(point => $"n={point.Size}")]) { Digits = 3 };
        foreach (DisappointmentCurve curve in curves)
        {
            table.Add([Policies.Label(curve.Policy, curve.Radius), .. curve.Points.Select(value).Cast<object>()]);
        }

        return table;
    }

    private static Chart Panel(DisappointmentPanel panel)
    {
        var chart = new Chart(
            panel.Title, Chart.Linear("length of the history, n", least: 0), Chart.Linear("disappointment", 0, 1));
        foreach (DisappointmentCurve curve in panel.Curves)
        {
            chart.Line(
                Policies.Label(curve.Policy, curve.Radius),
                curve.Points.Select(point => ((double)point.Size, point.Disappointment)),
                marked: true);
        }

        return chart;
    }

    /// <summary>One of the errors whose convergence is studied.</summary>
    private sealed record Error(string Title, Func<ConvergencePoint, double> Value, Func<ConvergenceCurve, double> Rate)
    {
        public TextTable Table(IReadOnlyList<ConvergenceCurve> curves)
        {
            var table = new TextTable([Title, .. curves[0].Points.Select(point => $"n={point.Size}"), "rate"]);
            foreach (ConvergenceCurve curve in curves)
            {
                table.Add([Policies.Label(curve.Policy, curve.Radius), .. curve.Points.Select(Value).Cast<object>(), Rate(curve)]);
            }

            return table;
        }

        public Chart Chart(IReadOnlyList<ConvergenceCurve> curves)
        {
            var chart = new Chart(Title, Reports.Chart.Logarithmic("length of the history, n"), Reports.Chart.Logarithmic("mean"));
            foreach (ConvergenceCurve curve in curves)
            {
                IEnumerable<(double X, double Y)> points = curve.Points.Select(point => ((double)point.Size, Value(point)));
                chart.Line(Policies.Label(curve.Policy, curve.Radius), points.Where(point => point.Y > 0), marked: true);
            }

            return chart;
        }
    }
}
