namespace NwDroEngine.Lp.Presolve;

/// <summary>
/// One step of presolve, able to turn a solution of the program after it into one of the program before it. Steps decide by
/// the signs of multipliers, never by which bounds look active, so they serve interior solutions and rays alike.
/// </summary>
internal abstract class Reduction
{
    public abstract void Undo(Solution solution);
}

/// <summary>Variables, row multipliers and reduced costs, by original index.</summary>
internal sealed class Solution(int rows, int columns, bool isRay)
{
    public double[] X { get; } = new double[columns];

    public double[] Y { get; } = new double[rows];

    public double[] Z { get; } = new double[columns];

    /// <summary>A cost, right-hand side or bound as this solution sees it. To a ray, every finite one is zero.</summary>
    public double Constant(double value) => isRay && double.IsFinite(value) ? 0 : value;

    /// <summary>c − aᵀy.</summary>
    public double ReducedCost(double cost, Term[] column)
    {
        double reduced = Constant(cost);
        foreach ((int i, double a) in column)
        {
            reduced -= a * Y[i];
        }

        return reduced;
    }

    /// <summary>Raises a row's multiplier, and keeps the reduced costs in step.</summary>
    public void Shift(int i, Term[] row, double change)
    {
        Y[i] += change;
        foreach ((int j, double a) in row)
        {
            Z[j] -= a * change;
        }
    }
}
