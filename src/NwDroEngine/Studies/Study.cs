using NwDroEngine.Backtesting;
using NwDroEngine.Studies;

namespace NwDroEngine;

/// <summary>The experiments of Wang, Chen and Wang (2021), and one on the convergence that their theorems promise.</summary>
public static class Study
{
    private const int PaperWindow = 60;

    /// <summary>The text gives no bandwidth. This one is from the authors' scripts.</summary>
    private const double PaperBandwidth = 13.32;

    /// <summary>
    /// The paper's Figure 1: how often the true expected cost of a newsvendor's order is at least its bound. By default there
    /// are 2,500 histories of each of eleven lengths from 20 to 500.
    /// </summary>
    /// <param name="options">What to simulate.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public static DisappointmentStudy Disappointment(SimulationOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new SimulationOptions();
        RadiusRule[] shrinking = [Shrinking(options, 0.5), Shrinking(options, 1), Shrinking(options, 2), Shrinking(options, 4)];
        RadiusRule[] constant = [RadiusRule.Fixed(0.25), RadiusRule.Fixed(0.5), RadiusRule.Fixed(1), RadiusRule.Fixed(2)];
        Contender[] contenders = Contender.All(options.Radii.Count > 0 ? options.Radii : [.. shrinking, .. constant]);
        int histories = options.Histories ?? 2500;
        IReadOnlyList<int> sizes = options.Sizes.Count > 0 ? options.Sizes : [20, 50, 100, 150, 200, 250, 300, 350, 400, 450, 500];
        DisappointmentPoint[][] points =
            new Simulation(contenders, options, measuresDistance: false, cancellation).Run(sizes, histories, Disappointments);
        DisappointmentCurve[] curves =
            [.. contenders.Select((contender, c) => new DisappointmentCurve(contender.Policy, contender.Radius, points[c]))];

        DisappointmentPanel Policies(RadiusRule rule) => new(
            $"The four policies, radius {rule}",
            Array.FindAll(curves, curve => curve.Policy < Policy.NaiveDro || curve.Radius == rule));
        DisappointmentPanel Radii(string kind, RadiusRule[] rules) => new(
            $"NW-DRO, {kind} radii",
            Array.FindAll(curves, curve => curve.Policy == Policy.NwDro && rules.Contains(curve.Radius)));

        DisappointmentPanel[] panels = options.Radii.Count > 0
            ? [new DisappointmentPanel("The policies", curves)]
            : [Policies(shrinking[1]), Radii("shrinking", shrinking), Policies(constant[^1]), Radii("fixed", constant)];
        return new DisappointmentStudy(histories, curves, panels);
    }

    /// <summary>
    /// How fast the weighted sample approaches the true conditional law, and the optimal value the true optimum, on the paper's
    /// newsvendor. By default there are 400 histories of each of eight lengths from 50 to 6,400.
    /// </summary>
    /// <param name="options">What to simulate. A rate needs at least two lengths.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public static ConvergenceStudy Convergence(SimulationOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new SimulationOptions();
        IReadOnlyList<int> sizes = options.Sizes.Count > 0 ? options.Sizes : [50, 100, 200, 400, 800, 1600, 3200, 6400];
        Require.AtLeast(sizes.Count, 2, "number of different lengths");
        Contender[] contenders = Contender.All(options.Radii.Count > 0 ? options.Radii : [Shrinking(options, 1)]);
        int histories = options.Histories ?? 400;
        ConvergencePoint[][] points =
            new Simulation(contenders, options, measuresDistance: true, cancellation).Run(sizes, histories, Errors);
        IEnumerable<ConvergenceCurve> curves = contenders.Select((contender, c) => new ConvergenceCurve(
            contender.Policy,
            contender.Radius,
            points[c],
            Rate(points[c], point => point.Distance),
            Rate(points[c], point => point.ValueGap),
            Rate(points[c], point => point.Regret)));
        return new ConvergenceStudy(histories, PaperDemand.OptimalCost, [.. curves]);
    }

    /// <summary>
    /// One data set's part of the paper's Table 1: a 60-month window, a 5% tail, a Gaussian kernel of bandwidth 13.32 without
    /// scaling, and radii k·60^(1/d) for k = 0.2, 0.4 and 0.8.
    /// </summary>
    /// <param name="history">Monthly returns in percent, oldest first, with the month before's three factors as covariates.</param>
    /// <param name="threads">The most threads to use; every processor by default.</param>
    /// <param name="progress">Is told the share of the work done, from 0 to 1.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public static IReadOnlyList<PortfolioStudyRow> Portfolio(
        History history, int? threads = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(history);
        double[] ks = [0.2, 0.4, 0.8];
        Contender[] corrected = Contender.All(Array.ConvertAll(ks, RadiusRule.TimesRootOfN));

        // The paper's naive baseline gave each of the window's rows the weight of one in all rows, which scales up the radius.
        IEnumerable<Contender> printed =
            ks.Select(k => new Contender(Policy.NaiveDro, RadiusRule.TimesRootOfN(k * history.Count / PaperWindow)));
        var fit = new FitOptions
        {
            Kernel = Kernel.Gaussian(PaperBandwidth).WithScaling(Scaling.None),
            Solver = new() { Threads = threads ?? Environment.ProcessorCount },
        };
        var options = new BacktestOptions { Fit = fit, Percent = true, Progress = progress };
        var split = BacktestSplit.Rolling(PaperWindow);
        ReturnResult[] results =
            [.. Backtest.Returns(new Portfolio(), history, split, [.. corrected, .. printed], options, cancellation).Policies];
        ReturnResult[] asPrinted = results[^ks.Length..];
        return Array.ConvertAll(results[..^ks.Length], result => new PortfolioStudyRow(
            result.RadiusRule.Value,
            result,
            result.Policy == Policy.NaiveDro ? asPrinted[Array.IndexOf(ks, result.RadiusRule.Value)] : null));
    }

    /// <summary>A multiple of 40/n, or of 4/√n, which equals it at n = 100.</summary>
    private static RadiusRule Shrinking(SimulationOptions options, double multiple) =>
        options.SquareRootSchedule ? RadiusRule.OverSqrtN(4 * multiple) : RadiusRule.OverN(40 * multiple);

    private static DisappointmentPoint Disappointments(int size, Draw[] draws)
    {
        double share = draws.Average(draw => draw.TrueCost >= draw.Bound ? 1.0 : 0);
        return new DisappointmentPoint(
            size,
            share,
            Math.Sqrt(share * (1 - share) / draws.Length),
            draws.Average(draw => draw.Bound),
            draws.Average(draw => draw.TrueCost),
            draws.Average(draw => draw.Radius));
    }

    private static ConvergencePoint Errors(int size, Draw[] draws) => new(
        size,
        draws.Average(draw => draw.Distance),
        draws.Average(draw => Math.Abs(draw.Bound - PaperDemand.OptimalCost)),
        draws.Average(draw => draw.TrueCost - PaperDemand.OptimalCost),
        draws.Average(draw => draw.EffectiveSamples));

    /// <summary>The least-squares slope of log error against log size.</summary>
    private static double Rate(ConvergencePoint[] points, Func<ConvergencePoint, double> error)
    {
        double centre = points.Average(point => Math.Log(point.Size));
        return points.Sum(point => (Math.Log(point.Size) - centre) * Math.Log(error(point))) /
            points.Sum(point => Math.Pow(Math.Log(point.Size) - centre, 2));
    }
}
