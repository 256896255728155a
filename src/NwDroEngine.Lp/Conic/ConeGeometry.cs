namespace NwDroEngine.Lp.Conic;

/// <summary>Distances from one cone, in plain arithmetic on the caller's own numbers. Both kinds are their own duals.</summary>
internal static class ConeGeometry
{
    /// <summary>Turns the two heads of a rotated cone into those of a second-order one, and back: (u + v, u − v)·RootHalf.</summary>
    public const double RootHalf = 0.70710678118654752;

    /// <summary>The part of a point along the cone's axis.</summary>
    public static double Axial(ConeKind kind, ReadOnlySpan<double> r) => kind == ConeKind.Rotated ? (r[0] + r[1]) * RootHalf : r[0];

    /// <summary>How far along the axis a point must move to enter the cone; negative inside it.</summary>
    public static double Violation(ConeKind kind, ReadOnlySpan<double> r)
    {
        if (kind == ConeKind.SecondOrder)
        {
            return Norm(r[1..]) - r[0];
        }

        // When one head dwarfs the other, the radial and the axial part agree in most digits, but their squares' difference is exact.
        double tail = Norm(r[2..]), axial = Axial(kind, r), radial = Norm([(r[0] - r[1]) * RootHalf, tail]), sum = radial + axial;
        return axial > 0 ? (tail * (tail / sum)) - (2 * r[0] * (r[1] / sum)) : radial - axial;
    }

    /// <summary>Moves a point that is outside the cone along the axis until it is inside.</summary>
    public static void Lift(ConeKind kind, Span<double> r)
    {
        const double Ulps = 4e-16;
        double violation = Violation(kind, r);
        for (int k = 0; violation > 0 && k < (kind == ConeKind.Rotated ? 2 : 1); k++)
        {
            r[k] += violation * (kind == ConeKind.Rotated ? RootHalf : 1);
            r[k] += Ulps * Math.Abs(r[k]);
        }
    }

    /// <summary>The Euclidean norm, with no overflow or underflow in the squares.</summary>
    public static double Norm(ReadOnlySpan<double> values)
    {
        double largest = 0, sum = 0;
        foreach (double value in values)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        foreach (double value in values)
        {
            sum += value / largest * (value / largest);
        }

        return largest == 0 ? 0 : largest * Math.Sqrt(sum);
    }
}
