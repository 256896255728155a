namespace NwDroEngine.Lp.Presolve;

/// <summary>A variable with a known value leaves the program. Its reduced cost follows from the multipliers of its rows.</summary>
internal sealed class FixedColumn(int j, double value, double cost, Term[] column) : Reduction
{
    public static void Apply(WorkingProgram work, int j, double value)
    {
        Term[] column = work.A.Column(j).ToArray();
        foreach ((int i, double a) in column)
        {
            work.MoveToBounds(i, a * value);
        }

        work.Offset += work.Cost[j] * value;
        work.Log.Add(new FixedColumn(j, value, work.Cost[j], column));
        work.RemoveColumn(j);
    }

    public override void Undo(Solution solution) =>
        (solution.X[j], solution.Z[j]) = (solution.Constant(value), solution.ReducedCost(cost, column));
}
