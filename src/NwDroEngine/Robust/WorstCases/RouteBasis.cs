using System.Numerics.Tensors;

namespace NwDroEngine.Robust;

/// <summary>
/// A simplex dictionary without its right-hand side: basicᵣ = rhsᵣ − Σ row(r)[c]·nonbasic_c. Its last two rows hold the negated gain
/// and distance in the same form, so their entries are the rates of a column. Nothing here depends on the sample.
/// </summary>
internal sealed class RouteBasis
{
    // A difference this small, relative to what was subtracted, is rounding.
    private const double Negligible = 1e-12;

    private readonly double[] _entries;

    /// <summary>A dictionary of zeros, in which the columns are the first variables and the rows the rest.</summary>
    public RouteBasis(int rows, int columns)
    {
        _entries = new double[(rows + 2) * columns];
        (Nonbasic, Basic) = ([.. Enumerable.Range(0, columns)], [.. Enumerable.Range(columns, rows)]);
        (Rates, Successors) = (new double[rows], new RouteBasis?[rows]);
    }

    public int[] Basic { get; }

    public int[] Nonbasic { get; }

    /// <summary>The column with the most gain for its distance, or −1 if none gains.</summary>
    public int Entering { get; private set; }

    /// <summary>How fast each basic variable falls as the entering one rises.</summary>
    public double[] Rates { get; }

    /// <summary>For each row, the basis that follows if it leaves, where that is known.</summary>
    public RouteBasis?[] Successors { get; }

    public int Size => _entries.Length;

    public Span<double> Gain => Row(Basic.Length);

    public Span<double> Distance => Row(Basic.Length + 1);

    /// <summary>What cancels to rounding becomes an exact zero, so that the sign tests need no tolerance of their own.</summary>
    public static double Subtract(double left, double right) =>
        Math.Abs(left - right) <= Negligible * Math.Abs(left) ? 0 : left - right;

    public Span<double> Row(int r) => _entries.AsSpan(r * Nonbasic.Length, Nonbasic.Length);

    /// <summary>Sets the entering column once the entries are written. One that gains with no distance comes first.</summary>
    public void ChooseEntering()
    {
        int best = -1;
        double bestRatio = 0;
        for (int c = 0; c < Nonbasic.Length; c++)
        {
            if (Gain[c] > 0)
            {
                double ratio = Distance[c] > 0 ? Gain[c] / Distance[c] : double.MaxValue;
                if (ratio * (1 - Negligible) > bestRatio || (ratio >= bestRatio * (1 - Negligible) && Nonbasic[c] < Nonbasic[best]))
                {
                    (best, bestRatio) = (c, ratio);
                }
            }
        }

        Entering = best;
        for (int r = 0; r < Rates.Length && best >= 0; r++)
        {
            Rates[r] = Row(r)[best];
        }
    }

    /// <summary>Becomes what follows a basis, which may be this one, when a row leaves it.</summary>
    public void Follow(RouteBasis previous, int row)
    {
        int column = previous.Entering;
        previous._entries.CopyTo(_entries, 0);
        previous.Basic.CopyTo(Basic, 0);
        previous.Nonbasic.CopyTo(Nonbasic, 0);
        Span<double> pivotRow = Row(row);
        double pivot = pivotRow[column];
        pivotRow[column] = 1;
        TensorPrimitives.Divide(pivotRow, pivot, pivotRow);
        for (int r = 0; r < Basic.Length + 2; r++)
        {
            Span<double> other = Row(r);
            double factor = other[column];
            if (r == row || factor == 0)
            {
                continue;
            }

            other[column] = 0;
            for (int c = 0; c < other.Length; c++)
            {
                other[c] = Subtract(other[c], factor * pivotRow[c]);
            }
        }

        (Basic[row], Nonbasic[column]) = (Nonbasic[column], Basic[row]);
        ChooseEntering();
    }
}
