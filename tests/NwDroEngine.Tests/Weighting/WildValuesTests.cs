using NwDroEngine.Tests.Tuning;
using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Weighting;

public class WildValuesTests
{
    private static readonly Newsvendor Item = new(underage: 3, overage: 1);

    [Theory]
    [InlineData(100, 20, 999999)]
    [InlineData(100, 20, 1e30)]
    [InlineData(100, 20, -1e300)]
    [InlineData(15, 8, -999)]
    [InlineData(60, 15, -9999.9)]
    [InlineData(1013, 8, -999)]
    [InlineData(3, 1, -99)]
    [InlineData(0, 0, 999999)]
    [InlineData(0.001, 0.01, 1e9)]
    public void A_code_or_an_absurd_size_is_wild(double mean, double deviation, double wild)
    {
        var random = new Random(1);
        double[] column = Draw(200, () => mean + deviation * random.Normal());
        (column[7], column[150], column[9]) = (wild, wild, double.NaN);
        Assert.Equal([7, 150], WildValues.Find(column));
    }

    [Fact]
    public void One_wild_cell_does_not_hide_another()
    {
        double[] column = [.. Enumerable.Range(0, 100).Select(i => i switch { 3 => 1e30, 4 => 999999, 5 => -999, _ => 10 + i % 7 })];
        Assert.Equal([3, 4, 5], WildValues.Find(column));
    }

    [SeededProperty(MaxTest = 200)]
    public void Peaks_crashes_heavy_tails_and_intermittent_demand_are_not_wild(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(30, 800);
        double[] peak = Draw(n, () => 100 + 5 * random.Normal()), crash = Draw(n, () => 0.005 * random.Normal());
        (peak[n / 2], crash[n / 2]) = (2500, -0.4);
        Assert.Empty(WildValues.Find(peak));
        Assert.Empty(WildValues.Find(crash));
        Assert.Empty(WildValues.Find(Draw(n, () => Math.Exp(1.5 * random.Normal()))));
        Assert.Empty(WildValues.Find(Draw(n, () => random.Next(60) == 0 ? random.Next(1, 900) : 0)));
    }

    [SharedFact]
    public void The_public_series_have_no_wild_cell()
    {
        foreach (History history in (History[])[BikeDay(), .. YazItems.Select(Yaz), Paper("3_Factor_30_Industry.csv")])
        {
            Assert.Empty(NwDroEngine.Tuning.Warning.ForWildValues(history));
        }
    }

    [Theory]
    [InlineData(999999, false)]
    [InlineData(1e30, false)]
    [InlineData(999999, true)]
    public void A_wild_outcome_stays_in_the_sample_and_steers_nothing(double wild, bool usesKernel)
    {
        FitOptions options = usesKernel ? new() { Kernel = Kernel.Auto() } : new();
        History clean = Linear(200);
        double[] demands = clean.OutcomeColumn(0);
        demands[120] = wild;
        DecisionRule rule = DecisionRule.Fit(Item, new History(clean.Covariates, demands), options);
        Query query = clean.QueryAt(120);
        RobustSolution expected = DecisionRule.Fit(Item, clean, options).Decide(query).Solution, actual = rule.Decide(query).Solution;
        Close.To(expected.Decision[0], actual.Decision[0], 0.02);
        Assert.InRange(actual.Radius / expected.Radius, 0.5, 2);
        Assert.Equal((wild, 1 / 200.0), (rule.Given(query).Sample.Points[120], rule.Given(query).Sample.Weights[120]));
        Assert.Equal([WarningCode.WildValue], rule.Report.WarningCodes);
        Assert.StartsWith("In row 120 ", rule.Report.Warnings[0]);
    }

    [Fact]
    public void A_wild_covariate_steers_neither_the_scale_nor_the_shift()
    {
        History clean = Linear(200);
        double[] x = clean.Column(0).ToArray();
        x[50] = -999;
        var dirty = new History([Covariate.Numeric("x", x), .. clean.Covariates.Skip(1)], clean.Outcomes);
        Query query = [0.9, 0.5, 0.5];
        Close.To(clean.Given(query, Kernel.Gaussian(0.7)).EffectiveSize, dirty.Given(query, Kernel.Gaussian(0.7)).EffectiveSize, 0.05);
        DecisionRule rule = DecisionRule.Fit(Item, dirty);
        Close.To(DecisionRule.Fit(Item, clean).Decide(query).Solution.Decision[0], rule.Decide(query).Solution.Decision[0], 0.02);
        Assert.InRange(rule.Decide([-999, 0.5, 0.5]).Solution.Decision[0], 125, 145);
        Assert.Equal([WarningCode.OutsideData], rule.Decide([-999, 0.5, 0.5]).WarningCodes);
    }
}
