using NwDroEngine.Lp.Kkt;

namespace NwDroEngine.Lp.Tests.Modeling;

public class EditingTests
{
    private const int Side = 12;

    private static readonly SolverOptions Sparse = new() { Backend = Backend.Sparse };

    [Fact]
    public void A_plan_is_edited_and_solved_again()
    {
        var model = new LpModel();
        Variable chairs = model.AddVariable("chairs"), tables = model.AddVariable("tables", upper: 30);
        Constraint wood = model.AddConstraint("wood", 2 * chairs + 5 * tables <= 200);
        model.AddConstraint("mix", (chairs - tables).Between(-10, 65));
        model.Maximize(30 * chairs + 80 * tables - 500);
        LinearProgram before = model.Build();

        #region Edit and solve again
        model.SetRightHandSide(wood, 240);
        model.SetBounds(tables, 0, 40);
        model.SetCost(chairs, 35);
        LpResult again = model.Build().Solve();   // 3582.14
        #endregion

        Close.To(25075.0 / 7, again.Objective, 1e-8);
        Close.To(2650, before.Solve().Objective, 1e-8);
    }

    [SeededProperty(MaxTest = 30)]
    public void An_edited_model_equals_one_built_afresh_to_the_last_bit(int seed)
    {
        (double[] first, double[] second) = (Numbers(seed), Numbers(seed + 1));
        Transport edited = new(first), fresh = new(second);
        edited.Model.Build().Solve(Sparse);
        edited.Edit(second);

        (LinearProgram a, LinearProgram b) = (edited.Model.Build(), fresh.Model.Build());
        Assert.Equal<double>(
            [.. b.Objective, .. b.Lower, .. b.Upper, .. b.RowLower, .. b.RowUpper],
            [.. a.Objective, .. a.Lower, .. a.Upper, .. a.RowLower, .. a.RowUpper]);
        (LpResult again, LpResult afresh) = (a.Solve(Sparse), b.Solve(Sparse));
        Assert.Equal(SolveStatus.Optimal, again.Status);
        Assert.Equal([.. afresh.Values, .. afresh.Duals], again.Values.Concat(again.Duals));
    }

    [Fact]
    public void The_ordering_is_reused_until_the_pattern_changes()
    {
        var plan = new Transport(Numbers(1));
        SparseAnalysis Solve()
        {
            LinearProgram program = plan.Model.Build();
            Assert.Equal(SolveStatus.Optimal, program.Solve(Sparse).Status);
            return program.Orderings.Newest;
        }

        SparseAnalysis first = Solve();
        Assert.NotNull(first);
        plan.Edit(Numbers(2));
        Assert.Same(first, Solve());
        Assert.Throws<InsufficientMemoryException>(() => plan.Model.Build().Solve(Sparse with { MemoryLimit = 100 }));
        plan.Model.SetBounds(plan.Flows[0], 0, 0);
        Assert.NotSame(first, Solve());
        plan.Model.AddConstraint("late", plan.Flows[1] + plan.Flows[Side + 2] >= 0.1);
        Assert.Equal((2 * Side) + 2, plan.Model.Build().Matrix.RowCount);
    }

    [Fact]
    public void Misuse_is_refused_and_changes_nothing()
    {
        (LpModel model, LpModel other) = (new(), new());
        Variable x = model.AddVariable("x");
        Constraint range = model.AddConstraint("range", (x + 1).Between(2, 3));

        Assert.Contains("is a range", Assert.Throws<ArgumentException>(() => model.SetRightHandSide(range, 1)).Message);
        Assert.Contains("NaN", Assert.Throws<ArgumentException>(() => model.SetBounds(range, 0, double.NaN)).Message);
        Assert.Contains("NaN", Assert.Throws<ArgumentException>(() => model.SetBounds(x, double.NaN, 1)).Message);
        Assert.Contains("finite", Assert.Throws<ArgumentException>(() => model.SetCost(x, double.PositiveInfinity)).Message);
        Assert.Contains("another model", Assert.Throws<ArgumentException>(() => other.SetCost(x, 1)).Message);
        Assert.Contains("another model", Assert.Throws<ArgumentException>(() => other.SetBounds(range, 0, 1)).Message);
        Assert.Equal((1, 2), (model.Build().RowLower[0], model.Build().RowUpper[0]));

        // A side that was lifted can be put back.
        model.SetBounds(range, -1e20, 5);
        model.SetRightHandSide(range, 1e30);
        model.SetRightHandSide(range, 7);
        Assert.Equal((double.NegativeInfinity, 6), (model.Build().RowLower[0], model.Build().RowUpper[0]));
    }

    private static double[] Numbers(int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, Side * Side).Select(_ => 1 + random.NextDouble())];
    }

    /// <summary>A transport plan whose costs, capacities, supplies, demands and range all come from one array.</summary>
    private sealed class Transport
    {
        private readonly Constraint[] supplies, demands;
        private readonly Constraint range;

        public Transport(double[] numbers)
        {
            Flows = [.. numbers.Select((number, k) => Model.AddVariable($"flow{k}", 0, number / 2))];
            LinearExpression Total(Func<int, bool> has) => LinearExpression.Sum(Flows.Where((_, k) => has(k)));
            supplies = [.. Enumerable.Range(0, Side)
                .Select(i => Model.AddConstraint($"out{i}", Total(k => k / Side == i) - 1.1 <= numbers[i]))];
            demands = [.. Enumerable.Range(0, Side)
                .Select(j => Model.AddConstraint($"in{j}", Total(k => k % Side == j).EqualTo(numbers[^(j + 1)])))];
            range = Model.AddConstraint("range", (Total(k => k % 5 == 0) + 0.3).Between(numbers[0], 3 * numbers[1]));
            Model.Minimize(LinearExpression.Sum(Flows.Zip(numbers, (flow, cost) => cost * flow)));
        }

        public LpModel Model { get; } = new();

        public Variable[] Flows { get; }

        public void Edit(double[] numbers)
        {
            for (int k = 0; k < numbers.Length; k++)
            {
                Model.SetBounds(Flows[k], 0, numbers[k] / 2);
                Model.SetCost(Flows[k], numbers[k]);
            }

            for (int i = 0; i < Side; i++)
            {
                Model.SetRightHandSide(supplies[i], numbers[i]);
                Model.SetRightHandSide(demands[i], numbers[^(i + 1)]);
            }

            Model.SetBounds(range, numbers[0], 3 * numbers[1]);
        }
    }
}
