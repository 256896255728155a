namespace NwDroEngine.Lp.Tests.Modeling;

public class ConeModelTests
{
    [Fact]
    public void A_cone_is_solved_and_priced_by_name()
    {
        #region A model with a cone
        // The most that 3x + 4y can be on a disc of radius 2.
        var model = new LpModel();
        Variable x = model.AddVariable("x", lower: double.NegativeInfinity);
        Variable y = model.AddVariable("y", lower: double.NegativeInfinity);
        ConeConstraint disc = model.AddCone("disc", 2, x, y);
        model.Maximize(3 * x + 4 * y);

        LpResult result = model.Build().Solve();                // 10, at (1.2, 1.6)
        IReadOnlyList<double> prices = result.DualsOf(disc);    // (−5, 3, 4): a unit less of radius costs 5
        #endregion

        Close.To(10, result.Objective, 1e-8);
        Assert.Equal([1.2, 1.6, -5, 3, 4], result.Values.Concat(prices).Select(value => Math.Round(value, 4)));
    }

    [Fact]
    public void Each_dual_is_the_rate_of_change_as_its_constant_falls()
    {
        var model = new LpModel();
        Variable t = model.AddVariable("t"), x = model.AddVariable("x"), y = model.AddVariable("y");
        double[] constants = [1, 2, -3, -4];
        ConeConstraint cone = model.AddRotatedCone("ratio", t + 1, x + 2, y - 3, x - 4);
        model.Minimize(t + x + y);
        model.AddConstraint("cap", x + y <= 1);
        LpResult result = model.Build().Solve();

        const double Step = 1e-3;
        double Solve(int member, double change)
        {
            model.SetConstant(cone, member, constants[member] + change);
            double objective = model.Build().Solve().Objective;
            model.SetConstant(cone, member, constants[member]);
            return objective;
        }

        Assert.All(
            Enumerable.Range(0, 4), k => Close.To((Solve(k, -Step) - Solve(k, Step)) / (2 * Step), result.DualsOf(cone)[k], 1e-4));
    }

    [Fact]
    public void Misuse_is_refused_and_changes_nothing()
    {
        var model = new LpModel();
        Variable x = model.AddVariable("x"), stranger = new LpModel().AddVariable("stranger");
        model.AddConstraint("cone_1", x <= 1);

        Assert.Contains("named cone_1", Assert.Throws<ArgumentException>(() => model.AddCone("cone", 1, x)).Message);
        Assert.Contains("another model", Assert.Throws<ArgumentException>(() => model.AddCone("ball", 1, x, stranger)).Message);
        Assert.Contains("under 1e20", Assert.Throws<ArgumentException>(() => model.AddCone("ball", 1e20, x)).Message);
        Assert.Throws<ArgumentNullException>(() => model.AddRotatedCone("ball", 1, null, x));
        ConeConstraint ball = model.AddCone("ball", 1, x);
        Assert.Equal(new Cone(ConeKind.SecondOrder, 1, 2), ball.Rows);
        Assert.Throws<ArgumentOutOfRangeException>(() => model.SetConstant(ball, 2, 1));
        Assert.Throws<ArgumentException>(() => model.SetConstant(ball, 0, double.NaN));
        Assert.Throws<ArgumentException>(() => model.AddConstraint("ball_0", x <= 1));
    }
}
