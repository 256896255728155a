using NwDroEngine.Lp;
using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Tuning;

public class ConditioningTests
{
    private static readonly Newsvendor Item = new(underage: 9, overage: 1);
    private static readonly string[] Days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

    public static TheoryData<string> Methods => ["kernel", "forest", "mixture", "own"];

    public static Conditioning Method(string name) => name switch
    {
        "kernel" => Kernel.Auto(),
        "forest" => Conditioning.Forest,
        "mixture" => Conditioning.Mixture,
        _ => new SameHalf(),
    };

    /// <summary>Days in time order with a temperature, and a demand from the day's number in the week and that temperature.</summary>
    public static History Week(int rows, int seed, Func<int, double, Random, double> demand)
    {
        var random = new Random(seed);
        double[] heat = Draw(rows, () => random.Next(10, 30));
        Covariate[] covariates =
            [Covariate.Text("day", [.. Enumerable.Range(0, rows).Select(row => Days[row % 7])]), Covariate.Numeric("heat", heat)];
        return new History(covariates, [.. heat.Select((t, row) => Math.Max(0, demand(row % 7, t, random)))]) { IsTimeOrdered = true };
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_conditioning_serves_every_problem_and_backtests(string name)
    {
        var options = new FitOptions { Conditioning = Method(name) };
        History one = Linear(60), two = new(one.Covariates, Table(60, 2, (i, j) => (1 + j) * one.Outcomes[i]));
        var shared = new MultiItemNewsvendor([Item, Item]) { Capacity = 1000 };
        foreach ((RobustProblem problem, History history) in (IEnumerable<(RobustProblem, History)>)[(Item, one), (shared, two)])
        {
            DecisionRule rule = DecisionRule.Fit(problem, history, options);
            RobustSolution low = rule.Decide([0.1, 0.5, 0.5]).Solution, high = rule.Decide([0.9, 0.5, 0.5]).Solution;
            Assert.True(high.Decision[^1] > 1.1 * low.Decision[^1]);
            Assert.True(high.WorstCaseCost > high.NominalCost);
            Assert.True(rule.Report.Validation.Value.Cost < rule.Report.Validation.Value.NaiveCost);
            Assert.True(rule.Report.Importance[0] > 0.8);
            Assert.True(double.IsFinite(rule.Report.Kernel.BandwidthOf(0)) || rule.Report.Shift != Shift.None);
        }

        Assert.Equal(SolveStatus.Optimal, DecisionRule.Fit(new Portfolio(), Market(24, 3), options).Decide([0, 0]).Solution.Status);
        Assert.True(Backtest.Costs(Item, Linear(90), BacktestSplit.Rolling(60), new() { Fit = options }).Policies[1].Saving > 0.15);
    }

    [Fact]
    public void The_default_is_the_mixture_until_a_kernel_or_a_shift_is_set()
    {
        static Conditioning Used(RobustProblem problem, History history, FitOptions options) =>
            DecisionRule.Fit(problem, history, options).Report.Conditioning;

        Assert.Same(Conditioning.Mixture, Used(Item, Linear(40), new()));
        Assert.IsType<Kernel>(Used(Item, Linear(40), new() { Kernel = new FitOptions().Kernel }));
        Assert.IsType<Kernel>(Used(Item, Linear(40), new() { Shift = Shift.None }));
        Assert.IsType<Kernel>(Used(new Portfolio(), Market(20, 2), new()));
        Assert.Throws<ArgumentException>(() => Used(Item, Linear(40), new() { Conditioning = Conditioning.Forest, Shift = Shift.Linear }));
        Assert.Throws<ArgumentException>(
            () => Used(Item, Linear(40), new() { Conditioning = Conditioning.Forest, Kernel = Kernel.Uniform }));
    }

    [Theory]
    [InlineData("forest")]
    [InlineData("mixture")]
    public void A_conditioning_alone_gives_the_sample_that_a_rule_would(string name)
    {
        History history = Week(150, 1, (day, heat, random) => (day == 5 ? 8 : 3) * heat + 5 * random.Normal());
        WeightedSample alone = Method(name).Fit(history)(["Sat", 20]);
        WeightedSample ruled = DecisionRule.Fit(Item, history, new() { Conditioning = Method(name) }).Given(["Sat", 20]).Sample;
        Assert.Equal(ruled.Points.ToArray(), alone.Points.ToArray());
        Assert.Equal(ruled.Weights.ToArray(), alone.Weights.ToArray());
        Close.To(1, alone.Weights.ToArray().Sum(), 1e-12);
    }

    [SeededProperty(MaxTest = 25)]
    public void The_default_order_never_falls_as_the_underage_rises(int seed)
    {
        var random = new Random(seed);
        double scale = Math.Pow(10, 2.5 * random.NextDouble() - 1.5), noise = 30 * random.NextDouble();
        History dated = Week(random.Next(8, 130), seed, (day, heat, draw) => Math.Round(scale * (10 * day + heat + noise * draw.Normal())));
        var history = new History(dated.Covariates, dated.Outcomes) { IsTimeOrdered = random.Next(2) == 0 };
        Query query = [Days[random.Next(7)], random.Next(5, 35)];
        double[] orders = [.. ((double[])[1, 1.5, 2, 3, 9, 99])
            .Select(underage => DecisionRule.Fit(new Newsvendor(underage, 1), history).Decide(query).Solution.Decision[0])];
        Assert.Equal(orders.Order(), orders);
    }

    [SeededProperty(MaxTest = 12)]
    public void A_day_that_always_had_one_outcome_gets_that_order(int seed)
    {
        var random = new Random(seed);
        double constant = random.Next(2) * 40;
        int rows = random.Next(40, 200);
        History week = Week(rows, seed, (day, heat, draw) => day == 6 ? constant : 30 + 4 * heat + 12 * draw.Normal());
        Covariate[] noise =
            [.. Enumerable.Range(0, random.Next(12)).Select(j => Covariate.Numeric($"noise {j}", Draw(rows, random.Normal)))];
        var history = new History([.. week.Covariates, .. noise], week.Outcomes) { IsTimeOrdered = random.Next(2) == 0 };
        DecisionRule rule = DecisionRule.Fit(Item, history, new() { Conditioning = Method(random.Next(3) == 0 ? "forest" : "mixture") });
        Assert.Equal(constant, rule.Decide(["Sun", random.Next(10, 35), .. noise.Select(_ => random.Normal())]).Solution.Decision[0]);
    }

    [SeededProperty(MaxTest = 150)]
    public void Any_degenerate_history_is_fitted_decided_extended_and_saved(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, 45), levels = 1 + random.Next(3) * random.Next(50), demands = 1 + random.Next(3) * random.Next(9);
        double unit = Math.Pow(10, 25 * random.Next(-4, 5)), least = random.Next(4) == 0 ? -3 : 0;
        double Cell(int values) => random.Next(60) == 0 ? 1e30 : random.Next(values);
        Covariate[] covariates = [.. Enumerable.Range(0, random.Next(1, 6)).Select(j => random.Next(3) == 0
            ? Covariate.Text($"label {j}", [.. Draw(n, () => random.Next(levels)).Select(code => $"{code}")])
            : Covariate.Numeric($"number {j}", Draw(n, () => Cell(levels) / unit)))];
        var all = new History(covariates, Draw(n, () => unit * (least + Cell(demands)))) { IsTimeOrdered = random.Next(2) == 0 };
        all = random.Next(3) == 0 ? all.WithCensoring([.. Enumerable.Range(0, n).Select(_ => random.Next(3) == 0)]) : all;
        var options = new FitOptions
        {
            Conditioning = Method(random.Next(3) == 0 ? "forest" : "mixture"),
            Gap = 1 + random.Next(2) * random.Next(20),
            Radius = random.Next(4) == 0 ? RadiusRule.Auto : null,
        };
        DecisionRule rule = DecisionRule.Fit(new Newsvendor(9, 1) { Support = Interval.All }, all.Slice(0, n - 1), options);
        Assert.True(double.IsFinite(rule.Decide(all.QueryAt(n - 1)).Solution.WorstCaseCost));
        rule = rule.Append(all.Slice(n - 1, 1), window: random.Next(1, 60));
        Assert.All(Saving.Rules.Answers(rule), answer => Assert.True(double.IsFinite(answer)));
        Assert.Equal(Saving.Rules.Answers(rule), Saving.Rules.Answers(Saving.Rules.Load(Saving.Rules.Bytes(rule))));
        Assert.DoesNotContain("NaN", rule.Report.ToString());
        Assert.Equal(rule.History.Count, rule.History.Given(all.QueryAt(0), rule.Report.Kernel).Count);
    }

    [Fact]
    public void The_shifts_give_way_where_two_covariates_together_fix_the_outcome()
    {
        History history = Week(700, 6, (day, heat, random) => day >= 5 && heat < 20 ? 0 : 30 + 4 * heat + 12 * random.Normal());
        Assert.Equal(0, DecisionRule.Fit(Item, history).Decide(["Sun", 13]).Solution.Decision[0]);
    }

    [Fact]
    public void A_month_that_only_came_before_the_launch_is_not_taken_for_a_closed_one()
    {
        var random = new Random(7);
        double[] months = [.. Enumerable.Range(0, 360).Select(day => 1.0 + day / 30)];
        var history = new History([Covariate.Numeric("month", months), Covariate.Numeric("rain", Draw(360, random.NextDouble))],
            [.. months.Select(month => month < 7 ? 0 : 100 + 10 * random.Normal())])
        { IsTimeOrdered = true };
        Assert.InRange(DecisionRule.Fit(Item, history).Decide([1, 0.5]).Solution.Decision[0], 80, 130);
    }

    [Fact]
    public void The_spread_follows_the_level_and_a_launch_is_not_averaged_with_the_time_before_it()
    {
        static double Spread(DecisionRule rule, Query query) => rule.Decide(query).Solution.NominalCost;

        DecisionRule rule = DecisionRule.Fit(Item, Week(400, 2, (_, heat, random) => 10 * (heat - 8) * (1 + 0.2 * random.Normal())));
        Assert.InRange(Spread(rule, ["Mon", 28]) / Spread(rule, ["Mon", 12]), 3, 8);

        int row = 0;
        rule = DecisionRule.Fit(Item, Week(500, 3, (_, _, random) => row++ < 492 ? 0 : 100 + 10 * random.Normal()));
        Assert.InRange(rule.Decide(["Mon", 20]).Solution.Decision[0], 90, 130);
    }

    [Fact]
    public void The_precedents_are_the_days_most_like_the_query()
    {
        History history = Week(350, 4, (day, heat, random) => (day == 5 ? 9 : 3) * heat + 3 * random.Normal());
        DecisionRule rule = DecisionRule.Fit(Item, history);
        IReadOnlyList<Precedent> heaviest = rule.Given(Query.Named(("HEAT", 27), ("day", "Sat"))).Precedents(5);
        Assert.Equal(heaviest.Select(each => each.Weight).OrderDescending(), heaviest.Select(each => each.Weight));
        Assert.Equal(5, heaviest.Count(each => each.Row % 7 == 5 && history.Column(1)[each.Row] >= 22));
        Assert.Matches(@"Matters most: day \d+%, heat \d+%\.", rule.Report.ToString());
    }

    [Fact]
    public void Quantile_mapping_keeps_the_mixtures_distribution()
    {
        const int Rows = 200;
        var random = new Random(5);
        var mapping = new Forecasting.QuantileMapping();
        mapping.Reserve(Rows, 3);
        double[] points = Draw(3 * Rows, random.Normal), raw = Draw(3 * Rows, random.NextDouble), mapped = new double[Rows];
        var union = new WeightedSample([.. points.Select((point, at) => point + 3 * (at / Rows))], raw);
        union.Points.CopyTo(mapping.Points);
        union.Weights.CopyTo(mapping.Weights);
        Enumerable.Range(0, Rows).ToArray().CopyTo(mapping.Rows, 0);
        double[] weights =
            [.. Enumerable.Range(0, Rows).Select(i => union.Weights[i] + union.Weights[Rows + i] + union.Weights[2 * Rows + i])];
        mapping.Map(Rows, 3, weights, mapped, 1);
        Assert.InRange(Wasserstein.Distance(union, new WeightedSample(mapped, weights)), 0, 0.03);
    }

    [Fact]
    public void A_named_query_must_name_each_covariate_once()
    {
        DecisionRule rule = DecisionRule.Fit(Item, Week(30, 1, (_, heat, _) => heat), new() { Kernel = Kernel.Gaussian(1) });
        Query named = Query.Named(new Dictionary<string, CovariateValue> { ["heat"] = 20, ["day"] = "Mon" });
        Assert.Equal(rule.Decide(["Mon", 20]).Solution.WorstCaseCost, rule.Decide(named).Solution.WorstCaseCost);
        Assert.Contains("for heat;", Assert.Throws<ArgumentException>(() => rule.Decide(Query.Named(("day", "Mon"), ("hot", 1)))).Message);
        Assert.Contains(
            "too many, for rain",
            Assert.Throws<ArgumentException>(() => rule.Decide(Query.Named(("day", "Mon"), ("heat", 1), ("rain", 0)))).Message);
    }

    /// <summary>A caller's own conditioning: the rows on the query's side of one half in the first covariate.</summary>
    private sealed class SameHalf : Conditioning
    {
        public override Func<Query, WeightedSample> Fit(History history, CancellationToken cancellation = default)
        {
            double[,] outcomes = Table(history.Count, history.Dimension, (row, k) => history.OutcomeAt(row)[k]);
            bool[] isHigh = [.. Enumerable.Range(0, history.Count).Select(row => history.QueryAt(row)[0].Number > 0.5)];
            return query => new WeightedSample(outcomes, [.. isHigh.Select(high => high == (query[0].Number > 0.5) ? 1 : 1e-6)]);
        }
    }
}
