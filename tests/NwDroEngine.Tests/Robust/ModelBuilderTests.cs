using NwDroEngine.Lp;

namespace NwDroEngine.Tests.Robust;

public class ModelBuilderTests
{
    private static readonly WeightedSample Sample = new(new double[,] { { 1, 2 }, { 3, 1 } });

    private readonly ModelBuilder _model = new();
    private readonly Formula _a, _b, _wind, _sun;

    public ModelBuilderTests() =>
        (_a, _b, _wind, _sun) =
            (_model.AddDecision("a", 0, 4), _model.AddDecision("b"), _model.AddOutcome("wind", 0, 9), _model.AddOutcome("sun"));

    [Fact]
    public void A_bad_term_is_named()
    {
        AssertRefused("a*b is a product of two decisions", () => _ = (_a + 1) * _b);
        AssertRefused("a*wind*sun is a product of two outcomes", () => _model.Term("wind * a*sun"));
        AssertRefused("'a*wnd' has the unknown name 'wnd'. The names are a, b, wind and sun", () => _model.Term("a*wnd"));
        AssertRefused("A minOf may hold only outcomes, but has the term a", () => Formula.MinOf(_wind, _a));
        AssertRefused("Write its negative as a maximum", () => _ = _a - Formula.MinOf(_wind, 1));
        AssertRefused(
            "Constraint 1 may hold only decisions, but has the term a*wind", () => _model.AddConstraint(_a * _wind, upper: 1));
        AssertRefused("Support constraint cap may hold only outcomes", () => _model.AddSupport(_a, upper: 1, name: "cap"));
        AssertRefused("must be finite, but is NaN", () => _ = double.NaN * _a);
        AssertRefused("The name wind is used twice", () => _model.AddDecision("wind"));
        AssertRefused("different models", () => _ = _a + new ModelBuilder().AddDecision("c"));
        AssertRefused("no cost", () => _model.Build());
    }

    [Fact]
    public void An_empty_support_is_named()
    {
        AssertRefused("The support of outcome rain is empty", () => _model.AddOutcome("rain", 2, 1));
        _model.AddMaxOf(_wind);
        _model.AddSupport(_wind + _sun, upper: 5);
        _model.AddSupport(_wind, lower: 10);
        AssertRefused("The support is empty. The upper bound of wind falls short of support constraint 2.", () => _model.Build());
    }

    [Fact]
    public void A_sample_outside_the_support_is_named_by_row()
    {
        _model.AddMaxOf(_wind);
        _model.AddSupport(_wind + _sun, upper: 3.5, name: "grid");
        SampleException beyondFace = Assert.Throws<SampleException>(() => _model.Build().Solve(Sample, new WassersteinBall(1)));
        SampleException beyondBox =
            Assert.Throws<SampleException>(() => _model.Build().Solve(Sample.Scaled(-1), new WassersteinBall(1)));

        Assert.Equal(
            (1, "the sample is outside the support: it breaks support constraint grid by 0.5"), (beyondFace.Row, beyondFace.Cause));
        Assert.Equal((0, 0, "the value -1 is outside the support [0, 9]"), (beyondBox.Row, beyondBox.Column, beyondBox.Cause));
    }

    [Fact]
    public void An_order_that_cones_cannot_express_is_refused_with_what_is_available()
    {
        _model.AddMaxOf(_a * _wind, _sun);
        AssertRefused("Use order 1, 2 or infinity", () => _model.Build().Solve(Sample, new WassersteinBall(1, order: 3)));
    }

    [Fact]
    public void Infeasible_constraints_are_named_without_the_innocent_ones()
    {
        _model.AddMaxOf(_a * _wind);
        _model.AddConstraint(_a + _b, lower: 10, name: "demand");
        _model.AddConstraint(_a - _b, upper: 100, name: "slack");
        _model.AddConstraint(_b, upper: 5, name: "cap");
        RobustSolution solution = _model.Build().Solve(Sample, new WassersteinBall(1));

        Assert.Equal((SolveStatus.Infeasible, double.PositiveInfinity), (solution.Status, solution.WorstCaseCost));
        Assert.Equal("Constraint demand, constraint cap and the upper bound of a cannot all hold.", solution.Reason);
    }

    [Fact]
    public void An_unbounded_model_names_the_decision_that_runs_away()
    {
        _model.AddMaxOf(_a * _wind + _b, _sun + 2 * _b);
        RobustSolution solution = _model.Build().Solve(Sample, new WassersteinBall(1));

        Assert.Equal(SolveStatus.Unbounded, solution.Status);
        Assert.StartsWith("The cost falls without end as b falls.", solution.Reason);
    }

    [Fact]
    public void A_shifted_sample_is_drawn_back_into_the_support()
    {
        _model.AddMaxOf(_wind);
        _model.AddSupport(_wind + _sun, upper: 7);
        double[] point = [20, 2];
        _model.Build().ClipToSupport(point, [1, 2]);

        Assert.Equal([5, 2], point);
    }

    [Fact]
    public void A_ball_or_an_interval_checks_its_numbers()
    {
        AssertRefused("radius", () => _ = new WassersteinBall(-1));
        AssertRefused("radius", () => _ = new WassersteinBall(1) with { Radius = double.NaN });
        AssertRefused("order", () => _ = new WassersteinBall(1, 0.5));
        AssertRefused("norm", () => _ = new WassersteinBall(1, 1, (GroundNorm)7));
        AssertRefused("empty", () => _ = new Interval(0, double.NaN));
    }

    private static void AssertRefused(string expected, Action action) =>
        Assert.Contains(expected, Assert.ThrowsAny<ArgumentException>(action).Message);
}
