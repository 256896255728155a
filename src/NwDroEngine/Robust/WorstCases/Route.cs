namespace NwDroEngine.Robust;

/// <summary>
/// A part of a route along which the cost rises at a steady, positive rate. The last may have no end. The length is what it adds to
/// the distance from the sample. A leg with a cosine below 1 does not head straight away from it: see <see cref="Stretch"/>.
/// </summary>
internal readonly record struct Leg(double Length, double Slope, double Cosine = 1);

/// <summary>
/// The best way to move a sample so as to raise one piece of the cost. The gain G(t) = max{piece(y + δ) − piece(y) :
/// ‖δ‖ ≤ t, y + δ in the support} is concave in t, so a route is a list of ever flatter legs.
/// </summary>
internal abstract class Route
{
    public static Route For(FixedPiece piece, Support support, WassersteinBall ball)
    {
        ball = piece.Slope.Length <= 1 ? ball with { Norm = GroundNorm.L1 } : ball;
        if (ball.Norm == GroundNorm.L2 && (support.Faces.Length > 0 || !Array.TrueForAll(support.Box, side => side == Interval.All)))
        {
            throw new ArgumentException("The norm l2 needs a free support. The norms l1 and linf work with any support.");
        }

        return piece.Minimum.Length == 0 && support.Faces.Length == 0 ? new BoxRoute(piece.Slope, support.Box, ball)
            : ball.Norm == GroundNorm.L2 ? new EuclideanRoute(piece)
            : new PolyhedralRoute(piece, support, ball.Norm);
    }

    /// <summary>Lists the legs from an origin, in order. It may stop after <paramref name="depth"/>, and then returns true.</summary>
    public abstract bool Trace(ReadOnlySpan<double> origin, int depth, List<Leg> legs);

    /// <summary>Moves a point the given distance along its route.</summary>
    public abstract void Move(Span<double> point, double distance);
}
