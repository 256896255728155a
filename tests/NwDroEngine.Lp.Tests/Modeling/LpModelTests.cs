namespace NwDroEngine.Lp.Tests.Modeling;

public class LpModelTests
{
    [Fact]
    public void A_production_plan_is_solved_and_read_by_name()
    {
        #region A model with named variables
        var model = new LpModel();
        Variable chairs = model.AddVariable("chairs");
        Variable tables = model.AddVariable("tables", upper: 30);
        Constraint wood = model.AddConstraint("wood", 2 * chairs + 5 * tables <= 200);
        model.AddConstraint("mix", (chairs - tables).Between(-10, 65));
        model.Maximize(30 * chairs + 80 * tables - 500);

        LpResult result = model.Build().Solve();
        double profit = result.Objective;         // 2650
        double made = result.ValueOf(chairs);     // 25
        double woodPrice = result.DualOf(wood);   // 15 for one more unit of wood
        #endregion

        Close.To(2650, profit, 1e-8);
        Close.To(25, made, 1e-6);
        Close.To(15, woodPrice, 1e-6);
        Close.To(5, result.ReducedCostOf(tables), 1e-6);
        Close.To(56, result.ValueOf(chairs + tables + 1), 1e-6);

        #region Write and read a file
        using var text = new StringWriter();
        LpFile.WriteMps(model.Build(), text);

        using var stream = new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text.ToString()));
        LinearProgram program = LpFile.Read(stream);   // or LpFile.Read("plan.mps.gz", relax: true)
        #endregion

        Close.To(2650, program.Solve().Objective, 1e-8);
    }

    [Fact]
    public void Both_sides_of_a_relation_are_collected()
    {
        var model = new LpModel();
        (Variable x, Variable y) = (model.AddVariable("x"), model.AddVariable("y"));
        model.AddConstraint("row", (3 * (x + 1) - y / 2).EqualTo(-x + 7));
        model.Maximize(x);
        model.Minimize(y + 2);
        LinearProgram program = model.Build();

        Assert.Equal([4, -0.5, 4, 4, 0, 1, 2],
            [.. program.Matrix.Values, .. program.RowLower, .. program.RowUpper, .. program.Objective, program.ObjectiveConstant]);
        Assert.Equal(ObjectiveSense.Minimize, program.Sense);
    }

    [Fact]
    public void Long_sums_and_reused_parts_need_neither_recursion_nor_expansion()
    {
        var model = new LpModel();
        (Variable x, Variable y) = (model.AddVariable("x"), model.AddVariable("y"));
        LinearExpression doubled = x;
        for (int step = 0; step < 200; step++)
        {
            doubled += doubled;
        }

        model.Minimize(doubled + LinearExpression.Sum(Enumerable.Repeat(y, 200_000)));
        Assert.Equal([Math.Pow(2, 200), 200_000], model.Build().Objective.ToArray());
    }

    [Fact]
    public void A_result_refuses_the_variables_and_constraints_of_another_model()
    {
        (LpModel model, LpModel other) = (new(), new());
        model.AddConstraint("row", model.AddVariable("x") >= 1);
        Variable x = other.AddVariable("x");
        Constraint row = other.AddConstraint("row", x >= 2);
        LpResult result = model.Build().Solve();

        Assert.All(
            new Action[] { () => result.ValueOf(x), () => result.ReducedCostOf(x), () => result.DualOf(row) },
            read => Assert.Contains("belongs to another model", Assert.Throws<ArgumentException>(read).Message));
    }

    [Fact]
    public void No_cast_can_change_a_result_or_a_program()
    {
        static void AssertFixed<T>(IReadOnlyList<T> list)
        {
            Assert.NotEmpty(list);
            Assert.Throws<NotSupportedException>(() => ((IList<T>)list)[0] = default);
            Assert.False(((System.Collections.ICollection)list).SyncRoot is T[] or List<T>);
        }

        var model = new LpModel();
        Variable x = model.AddVariable("x");
        model.AddConstraint("row", x >= 1);
        LinearProgram named = model.Build(), numbered = new(named.Matrix, [1], [1], [2], [0], [0]);
        (LpResult solved, LpResult refuted) = (named.Solve(), numbered.Solve());

        Assert.All([solved.Values, solved.RowActivities, solved.Duals, solved.ReducedCosts, refuted.Ray], AssertFixed);
        Assert.All([named.RowNames, named.VariableNames, numbered.RowNames, numbered.VariableNames], AssertFixed);
        AssertFixed(refuted.Conflict);
    }

    [Fact]
    public void Misuse_is_refused_and_changes_nothing()
    {
        var model = new LpModel();
        Variable x = model.AddVariable("x"), stranger = new LpModel().AddVariable("stranger");

        Assert.Contains("already has a variable named x", Assert.Throws<ArgumentException>(() => model.AddVariable("x")).Message);
        Assert.Contains("stranger belongs to another model",
            Assert.Throws<ArgumentException>(() => model.AddConstraint("row", x <= stranger)).Message);
        Assert.Contains("NaN", Assert.Throws<ArgumentException>(() => double.NaN * x).Message);
        Assert.Contains("NaN", Assert.Throws<ArgumentException>(() => model.AddVariable("y", double.NaN)).Message);
        Assert.Equal(0, model.AddConstraint("row", x <= -1).Index);
        Assert.Equal(1, model.Build().VariableCount);
        Assert.Contains("no value for x", Assert.Throws<ArgumentException>(() => model.Build().Solve().ValueOf(x)).Message);
    }
}
