using NwDroEngine.Lp.Conic;

namespace NwDroEngine.Lp.Solving;

/// <summary>A sum, and the sum of the magnitudes of its terms, which bounds its rounding error.</summary>
internal readonly record struct Sum(double Value, double Terms)
{
    /// <summary>
    /// The error of a sum, as a share of its terms, that rounding its variables to doubles explains: about nine units.
    /// </summary>
    public const double Rounding = 1e-15;

    public double RoundingError => Rounding * Terms;

    public static Sum operator +(Sum sum, double term) => new(sum.Value + term, sum.Terms + Math.Abs(term));

    /// <summary>Entry j of Aᵀy.</summary>
    public static Sum OfColumn(SparseMatrix a, int j, double[] y)
    {
        Sum sum = default;
        for (int k = a.Starts[j], end = a.Starts[j + 1]; k < end; k++)
        {
            sum += a.Entries[k] * y[a.Indices[k]];
        }

        return sum;
    }

    /// <summary>How far a cone's members lie outside it, and the size of the terms behind that.</summary>
    public static Sum Violation(ConeKind kind, ReadOnlySpan<Sum> members)
    {
        Span<double> both = members.Length <= 16 ? stackalloc double[32] : new double[2 * members.Length];
        Span<double> values = both[..members.Length], terms = both.Slice(members.Length, members.Length);
        for (int k = 0; k < members.Length; k++)
        {
            (values[k], terms[k]) = members[k];
        }

        double violation = ConeGeometry.Violation(kind, values), axial = ConeGeometry.Axial(kind, values);
        if (kind == ConeKind.SecondOrder || !(axial > 0))
        {
            return new Sum(violation, terms[0] + ConeGeometry.Norm(terms[1..]));
        }

        // Each member counts by the slope of ‖w‖² − 2uv in it, so that a huge u does not excuse a shortfall in v.
        double slopes = (Math.Abs(values[1]) * terms[0]) + (Math.Abs(values[0]) * terms[1])
            + (ConeGeometry.Norm(values[2..]) * ConeGeometry.Norm(terms[2..]));
        return new Sum(violation, 2 * slopes / (axial + axial + violation));
    }

    /// <summary>A·x.</summary>
    public static Sum[] OfRows(SparseMatrix a, double[] x)
    {
        var sums = new Sum[a.RowCount];
        for (int j = 0; j < x.Length; j++)
        {
            for (int k = a.Starts[j], end = a.Starts[j + 1]; k < end; k++)
            {
                sums[a.Indices[k]] += a.Entries[k] * x[j];
            }
        }

        return sums;
    }
}
