namespace NwDroEngine.Lp.Presolve;

/// <summary>A variable with a known value leaves the program. Its reduced cost follows from the multipliers of its rows.</summary>
internal sealed class FixedColumn(int j, double value, double cost, Term[] column) : Reduction
{
    public static void Apply(Draft draft, int j, double value)
    {
        Term[] column = draft.A.Column(j).ToArray();
        foreach ((int i, double a) in column)
        {
            draft.MoveToBounds(i, a * value);
        }

        draft.Offset += draft.Cost[j] * value;
        draft.Log.Add(new FixedColumn(j, value, draft.Cost[j], column));
        draft.RemoveColumn(j);
    }

    public override void Undo(Solution solution) =>
        (solution.X[j], solution.Z[j]) = (solution.Constant(value), solution.ReducedCost(cost, column));
}
