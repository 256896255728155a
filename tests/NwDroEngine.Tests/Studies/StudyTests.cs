using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Studies;

public class StudyTests
{
    [SharedTheory]
    [InlineData("3_Factor_6_FF.csv")]
    [InlineData("3_Factor_10_Industry.csv")]
    [InlineData("3_Factor_25_FF.csv")]
    [InlineData("3_Factor_30_Industry.csv")]
    public void Table_1_matches_the_reference(string file)
    {
        IReadOnlyList<PortfolioStudyRow> rows = Study.Portfolio(Paper(file));
        string[][] expected = [.. File.ReadLines(SharedData.PathOf("reference/portfolio-table.csv"))
            .Select(line => line.Split(',')).Where(cells => cells[0] == file)];
        Assert.Equal(12, expected.Length);
        foreach (string[] cells in expected)
        {
            Policy policy = cells[1] == "ew" ? Policy.EqualWeight : Enum.Parse<Policy>(cells[1].Replace("-", ""), ignoreCase: true);
            PortfolioStudyRow row = rows.Single(each => each.Result.Policy == policy && each.K == Number(cells[2]));
            ReturnResult result = cells[9].Length > 0 ? row.AsPrinted : row.Result;
            double[] figures = [result.Radius, result.Sharpe.Value, result.Cvar, result.TailMean, result.CertaintyEquivalent];
            Assert.All(figures.Index(), figure => Assert.Equal(Number(cells[3 + figure.Index]), figure.Item, tolerance: 1e-4));
        }
    }

    // The reference is from 20,000 histories; the last two figures are the true costs of the naive and the weighted orders.
    [Theory]
    [InlineData(50, new[] { 0.674, 0.814, 0.055, 0.052, 0.011 }, 19.8, 8.57)]
    [InlineData(200, new[] { 0.678, 0.671, 0.490, 0.120, 0.002 }, 19.4, 7.64)]
    [InlineData(500, new[] { 0.686, 0.601, 0.628, 0.212, 0.000 }, 19.3, 7.42)]
    public void Figure_1_matches_the_reference_within_sampling_error(
        int size, double[] disappointments, double naiveCost, double weightedCost)
    {
        DisappointmentStudy study = Study.Disappointment(new() { Sizes = [size] });
        Assert.Equal([4, 4, 4, 4], study.Panels.Select(panel => panel.Curves.Count));
        DisappointmentPoint[] points =
            [.. study.Panels[0].Curves.Append(study.Panels[2].Curves[^1]).Select(curve => curve.Points[0])];
        foreach ((double expected, DisappointmentPoint point) in disappointments.Zip(points))
        {
            double error = Math.Sqrt(expected * (1 - expected) * (1 / 2500.0 + 1 / 20000.0));
            Assert.Equal(expected, point.Disappointment, tolerance: 3 * error + 0.0005);
        }

        // True costs have standard deviations of about 8 and 2.5 over histories.
        Assert.Equal(naiveCost, points[0].MeanTrueCost, tolerance: 0.5);
        Assert.Equal(weightedCost, points[1].MeanTrueCost, tolerance: 0.15);
    }

    [Theory]
    [InlineData(true, 50, 400, 2)]
    [InlineData(true, 150, 120, 2)]
    [InlineData(true, 500, 40, 1.5)]
    [InlineData(false, 50, 400, 2)]
    [InlineData(false, 500, 100, 1.5)]
    public void At_90_percent_confidence_the_bound_holds_and_is_not_loose(bool tuned, int size, int histories, double mostRatio)
    {
        var options =
            new SimulationOptions { Tuned = tuned, Sizes = [size], Histories = histories, Radii = [RadiusRule.Confidence(0.9)] };
        DisappointmentPoint point = Study.Disappointment(options).Curves[^1].Points[0];
        Assert.InRange(point.Disappointment, 0, 0.1);
        Assert.InRange(point.MeanBound / point.MeanTrueCost, 1, mostRatio);
    }

    [Fact]
    public void Five_covariates_of_noise_raise_the_tuned_cost_by_under_a_tenth()
    {
        var options = new SimulationOptions { Tuned = true, Sizes = [500], Histories = 16, Radii = [RadiusRule.Fixed(0)] };
        double Cost(int noise) => Study.Disappointment(options with { NoiseCovariates = noise }).Curves[^1].Points[0].MeanTrueCost;

        Assert.InRange(Cost(5) / Cost(0), 0.95, 1.1);
    }

    [Fact]
    public void Weighted_samples_converge_at_the_kernel_rate_and_naive_ones_do_not()
    {
        ConvergenceStudy study = Study.Convergence(new() { Sizes = [100, 400, 1600], Histories = 150 });
        Close.To(7.1987, study.OptimalCost, 1e-4);
        Assert.InRange(study.Curves[0].DistanceRate, -0.1, 0.1);

        // One continuous covariate with h ∝ n^(−1/6) leaves n^(5/6) effective samples, and so an error of n^(−5/12).
        Assert.InRange(study.Curves[1].DistanceRate, -0.5, -0.3);
        Assert.InRange(study.Curves[^1].ValueGapRate, -1, -0.3);
    }

    [Fact]
    public void A_study_depends_on_its_seed_and_not_on_its_threads()
    {
        static DisappointmentPoint Run(int seed, int threads) =>
            Study.Disappointment(new() { Sizes = [30], Histories = 50, Seed = seed, Threads = threads, SquareRootSchedule = true })
                .Curves[^5].Points[0];

        Assert.Equal(Run(1, 1), Run(1, 4));
        Assert.NotEqual(Run(1, 1), Run(2, 1));
        Close.To(16 / Math.Sqrt(30), Run(1, 1).MeanRadius, 1e-12);
    }
}
