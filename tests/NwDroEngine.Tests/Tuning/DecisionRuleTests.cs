using NwDroEngine.Lp;
using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Tuning;

public class DecisionRuleTests
{
    private static readonly Newsvendor Item = new(underage: 9, overage: 1);
    private static readonly FitOptions Nominal = new() { Radius = RadiusRule.Fixed(0) };

    [Fact]
    public void A_given_bandwidth_and_radius_are_the_papers_method_exactly()
    {
        History history = Linear(80);
        DecisionRule rule =
            DecisionRule.Fit(Item, history, new() { Kernel = Kernel.Gaussian(0.8), Radius = RadiusRule.Fixed(0.5) });
        RobustSolution plain = Item.Solve(history.Given([0.2, 0.5, 0.5], Kernel.Gaussian(0.8)), new WassersteinBall(0.5));
        RobustSolution fitted = rule.Decide([0.2, 0.5, 0.5]).Solution;
        Assert.Equal((plain.Decision[0], plain.WorstCaseCost), (fitted.Decision[0], fitted.WorstCaseCost));
        Assert.Equal((Shift.None, null), (rule.Report.Shift, rule.Report.Validation));
    }

    [Fact]
    public void The_schedules_follow_their_formulas()
    {
        double Radius(RadiusRule rule) =>
            DecisionRule.Fit(new Portfolio(), Market(64, 3), new() { Kernel = Kernel.Uniform, Radius = rule })
                .Given([0, 0]).Ball.Radius;

        Close.To(0.5, Radius(RadiusRule.OverN(32)), 1e-15);
        Close.To(4, Radius(RadiusRule.OverSqrtN(32)), 1e-15);
        Close.To(0.8, Radius(RadiusRule.TimesRootOfN(0.2)), 1e-15);
    }

    [Fact]
    public void A_linear_shift_recovers_an_exact_line_and_clips_to_the_support()
    {
        string[] days = [.. Enumerable.Range(0, 30).Select(i => i % 3 == 0 ? "SAT" : "MON")];
        double[] x = [.. Enumerable.Range(0, 30).Select(i => (double)i)];
        var history = new History(
            [Covariate.Numeric("x", x), Covariate.Text("day", days)], [.. x.Select((v, i) => 5 + 2 * v + (i % 3 == 0 ? 7 : 0))]);
        DecisionRule rule = DecisionRule.Fit(Item, history, Nominal with { Kernel = Kernel.Gaussian(3), Shift = Shift.Linear });
        Assert.All(rule.Given([50, "SAT"]).Sample.Points.ToArray(), point => Close.To(112, point, 1e-6));
        Assert.All(rule.Given([-50, "MON"]).Sample.Points.ToArray(), point => Assert.Equal(0, point));
    }

    [Fact]
    public void It_reports_the_shift_and_drops_useless_covariates()
    {
        FitReport[] reports =
            [.. Enumerable.Range(0, 10).Select(seed => DecisionRule.Fit(Item, Linear(150, seed), Nominal).Report)];
        Assert.All(reports, report => Assert.NotEqual(Shift.None, report.Shift));
        Assert.All(reports, report => Assert.DoesNotContain("covariate 0", report.DroppedCovariates));
        Assert.All(reports, report => Assert.True(report.Validation.Value.Cost < 0.4 * report.Validation.Value.NaiveCost));
        Assert.InRange(reports.Sum(report => report.DroppedCovariates.Count), 14, 20);
    }

    [Theory]
    [InlineData("useless", -0.02)]
    [InlineData("wavy", 0.5)]
    [InlineData("spread", 0.1)]
    [InlineData("product", 0.3)]
    [InlineData("intermittent", 0.1)]
    [InlineData("drifting", 0.3)]
    public void Defaults_save_cost_on_many_kinds_of_demand(string kind, double leastSaving)
    {
        double Law(double[] x, double time, Random random) => kind switch
        {
            "useless" => 100 + 10 * random.Normal(),
            "wavy" => 100 + 30 * Math.Sin(9 * x[0]) + 4 * random.Normal(),
            "spread" => 100 + 30 * x[1] * x[1] * random.Normal(),
            "product" => 100 + 200 * (x[0] - 0.5) * (x[2] - 0.5) + 3 * random.Normal(),
            "intermittent" => random.NextDouble() < (x[0] > 0.6 ? 0.6 : 0.02) ? random.Next(5, 15) : 0,
            _ => 100 + 90 * time + 5 * random.Normal(),
        };

        double saving = Enumerable.Range(0, 4).Average(seed =>
            Backtest.Costs(Item, Demand(400, seed, Law), BacktestSplit.TrainTest(300), new() { Fit = Nominal })
                .Policies[1].Saving.Value);
        Assert.InRange(saving, leastSaving, 1);
    }

    [Theory]
    [InlineData(KernelShape.Gaussian)]
    [InlineData(KernelShape.Box)]
    [InlineData(KernelShape.Epanechnikov)]
    [InlineData(KernelShape.NearestNeighbors)]
    [InlineData(KernelShape.Custom)]
    public void Every_shape_is_tuned_and_its_report_replays_it(KernelShape shape)
    {
        History history = Linear(200);
        Kernel family = shape == KernelShape.Custom ? Kernel.Custom(u => Math.Max(0, 1 - u)) : Kernel.Auto(shape);
        DecisionRule rule =
            DecisionRule.Fit(Item, history, Nominal with { Kernel = family.WithScaling(Scaling.None), Shift = Shift.None });
        Assert.Equal(shape, rule.Report.Kernel.Shape);
        Assert.InRange(rule.Decide([0.5, 0.5, 0.5]).Solution.Decision[0], 130, 142);
        Assert.Equal(history.Given([0.5, 0.5, 0.5], rule.Report.Kernel)
            .Weights.ToArray(), rule.Given([0.5, 0.5, 0.5]).Sample.Weights.ToArray());
        Assert.InRange(rule.Decide([40, 0.5, 0.5]).Solution.Decision[0], 145, 175);
    }

    [Fact]
    public void A_custom_model_is_tuned_like_the_newsvendor_that_it_is()
    {
        var items = new MultiItemNewsvendor([Item]);
        RobustSolution general = DecisionRule.Fit(items, Linear(60)).Decide([0.9, 0.5, 0.5]).Solution;
        RobustSolution special = DecisionRule.Fit(Item, Linear(60)).Decide([0.9, 0.5, 0.5]).Solution;
        Close.To(special.Decision[0], general.Decision[0], 0.02);
        Close.To(special.WorstCaseCost, general.WorstCaseCost, 0.2);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e6)]
    public void Changing_the_unit_of_demand_changes_only_the_unit_of_the_answer(double unit)
    {
        static RobustSolution Solve(double unit) => DecisionRule
            .Fit(Item, Demand(90, 3, (x, _, random) => unit * (100 + 30 * Math.Sin(6 * x[0]) + 4 * random.Normal())))
            .Decide([0.3, 0.3, 0.3]).Solution;

        Close.To(Solve(1).Decision[0], Solve(unit).Decision[0] / unit, 1e-8);
        Close.To(Solve(1).Radius, Solve(unit).Radius / unit, 1e-8);
    }

    [Fact]
    public void Batches_and_threads_change_no_answer()
    {
        History history = Demand(150, 5, (x, _, random) => 100 + 200 * (x[0] - 0.5) * (x[2] - 0.5) + 3 * random.Normal());
        Query[] queries = [.. Enumerable.Range(0, 40).Select(history.QueryAt)];
        DecisionRule alone = DecisionRule.Fit(Item, history, new() { Solver = new SolverOptions { Threads = 1 } });
        DecisionRule together = DecisionRule.Fit(Item, history, new() { Solver = new SolverOptions { Threads = 4 } });
        Assert.Equal(
            queries.Select(query => alone.Decide(query).Solution)
                .Select(solution => (solution.Decision[0], solution.WorstCaseCost)),
            together.DecideAll(queries).Select(advice => (advice.Solution.Decision[0], advice.Solution.WorstCaseCost)));
    }

    [SeededProperty(MaxTest = 150)]
    public void Any_small_degenerate_history_gets_a_finite_answer(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 30);
        int d = random.Next(0, 3) * random.Next(1, 12), levels = random.Next(1, 5), demands = 1 + random.Next(3) * random.Next(9);
        double unit = Math.Pow(10, random.Next(-6, 7));
        var history = new History(Table(n, d, (_, _) => unit * random.Next(levels)), Draw(n, () => random.Next(demands) / unit))
        {
            IsTimeOrdered = random.Next(2) == 0,
        };
        var options = new FitOptions
        {
            Kernel = Kernel.Auto((KernelShape)random.Next(4)).WithScaling((Scaling)random.Next(2)),
            Shift = random.Next(2) == 0 ? null : (Shift)random.Next(3),
            Radius = random.Next(2) == 0 ? null : RadiusRule.Auto,
            Order = random.Next(1, 3),
        };
        RobustSolution solution =
            DecisionRule.Fit(Item, history, options).Decide(Draw(d, () => 9 * unit * random.Normal())).Solution;
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.True(double.IsFinite(solution.Decision[0] + solution.WorstCaseCost));
        Assert.True(solution.WorstCaseCost >= solution.NominalCost * (1 - 1e-12));
    }

    [Fact]
    public void Too_few_rows_fall_back_on_a_stated_rule()
    {
        DecisionRule rule = DecisionRule.Fit(Item, new History(new double[,] { { 1 }, { 2 }, { 3 }, { 4 } }, [10, 10, 14, 14]));
        Assert.Collection(
            rule.Report.Warnings, first => Assert.Contains("equal weight", first),
            second => Assert.Contains("the radius is", second));
        Close.To(2 * (0.5 + 1.2815515655) / Math.Sqrt(4), rule.Decide([2]).Solution.Radius, 1e-9);
    }

    [Fact]
    public void It_warns_of_few_effective_samples_and_of_queries_outside_the_data()
    {
        double[] x = [.. Enumerable.Range(0, 40).Select(i => (double)i)];
        var history =
            new History([Covariate.Numeric("heat", x), Covariate.Text("day", [.. x.Select(v => v % 2 == 0 ? "MON" : "TUE")])], x);
        DecisionRule rule = DecisionRule.Fit(Item, history, Nominal with { Kernel = Kernel.Gaussian(1) });
        Assert.Empty(rule.Decide([20, "mon"]).Warnings);
        Assert.Contains("no row has day 'SUN'", Assert.Single(rule.Decide([20, "SUN"]).Warnings));
        Assert.Collection(
            rule.Decide([400, "MON"]).Warnings,
            first => Assert.Contains("effective sample size", first),
            second => Assert.Contains("heat is 400, and the history runs from 0 to 39", second));
    }

    [Fact]
    public void Errors_name_the_callers_own_row()
    {
        var negative = new History(new double[40, 1], [.. Enumerable.Range(0, 40).Select(i => i == 31 ? -1.0 : i)]);
        Assert.Equal(31, Assert.Throws<SampleException>(() => DecisionRule.Fit(Item, negative)).Row);
        DecisionRule rule = DecisionRule.Fit(Item, Linear(40), Nominal with { Kernel = Kernel.Box(2) });
        var error = Assert.Throws<SampleException>(() => rule.DecideAll([[0.5, 0.5, 0.5], [9, 9, 9], [1]]));
        Assert.Equal(1, error.Row);
        Assert.StartsWith("no sample is within", error.Cause);
        Assert.EndsWith("kernel", error.Cause);
    }

    [Fact]
    public void An_infeasible_problem_is_a_status_and_not_a_failure_to_fit()
    {
        var impossible = new Portfolio { Bounds = new Interval(0, 0.1) };
        Assert.Equal(SolveStatus.Infeasible, DecisionRule.Fit(impossible, Market(14, 3)).Decide([0, 0]).Solution.Status);
    }

    [Fact]
    public void Tuning_stops_when_cancelled_midway()
    {
        using var source = new CancellationTokenSource();
        Kernel cancelling = Kernel.Custom(u =>
        {
            source.Cancel();
            return 1 / (1 + u);
        });
        Assert.Throws<OperationCanceledException>(
            () => DecisionRule.Fit(Item, Linear(100), new() { Kernel = cancelling, Shift = Shift.None }, source.Token));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(700)]
    public void Validation_of_dated_rows_learns_only_from_rows_a_gap_older_and_is_bounded_in_size(int gap)
    {
        var history = new History([], [.. Enumerable.Range(0, 50_000).Select(row => (double)row)]) { IsTimeOrdered = true };
        var validation = new NwDroEngine.Tuning.Validation(
            history, new(500, 5000, false), 10, new FitOptions { Gap = gap }, new(null, null, default));
        Assert.Equal(5000, validation.Folds.Sum(fold => fold.HeldOut.Count));
        Assert.All(validation.Folds, fold => Assert.Equal(500, fold.Training.Count));
        Assert.All(
            validation.Folds, fold => Assert.True(fold.Training.Outcomes.ToArray().Max() + gap <= fold.HeldOut.Outcomes.ToArray().Min()));
    }
}
