namespace NwDroEngine.Robust;

/// <summary>A stretch of a route, along which the cost rises at a steady, positive rate. The last may have no end.</summary>
internal readonly record struct Leg(double Length, double Slope);

/// <summary>
/// The best way to move a sample so as to raise one piece of the cost. The gain G(t) = max{piece(y + δ) − piece(y) :
/// ‖δ‖ ≤ t, y + δ in the support} is concave and piecewise linear in t, so a route is a list of ever flatter legs.
/// </summary>
internal abstract class Route
{
    public static Route For(FixedPiece piece, Support support, WassersteinBall ball)
    {
        ball = piece.Slope.Length <= 1 ? ball with { Norm = GroundNorm.L1 } : ball;
        bool isBox = piece.Minimum.Length == 0 && support.Faces.Length == 0;
        if (ball.Norm == GroundNorm.L2 && !Array.TrueForAll(support.Box, side => side == Interval.All))
        {
            throw EuclideanRefused();
        }

        return isBox ? new BoxRoute(piece.Slope, support.Box, ball)
            : ball.Norm == GroundNorm.L2 ? throw EuclideanRefused()
            : new PolyhedralRoute(piece, support, ball.Norm);
    }

    /// <summary>Lists the legs from an origin, in order.</summary>
    public abstract void Trace(ReadOnlySpan<double> origin, List<Leg> legs);

    /// <summary>Moves a point the given distance along its route.</summary>
    public abstract void Move(Span<double> point, double distance);

    private static ArgumentException EuclideanRefused() => new(
        "The norm l2 needs a free support and a cost without minOf terms. The norms l1 and linf work with any support and cost.");
}
