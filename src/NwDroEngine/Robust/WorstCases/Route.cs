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
    // An endless leg counts as straight from this many offsets away. That loses at most 1/(2·Far²) of slope × radius, and
    // spares order 1 a best distance that is only approached.
    private const double Far = 1e6;

    public static Route For(FixedPiece piece, Support support, WassersteinBall ball)
    {
        ball = piece.Slope.Length <= 1 ? ball with { Norm = GroundNorm.L1 } : ball;
        return piece.Minimum.Length == 0 && support.Faces.Length == 0 ? new BoxRoute(piece.Slope, support.Box, ball)
            : ball.Norm == GroundNorm.L2 ? new EuclideanRoute(piece, support)
            : new PolyhedralRoute(piece, support, ball.Norm);
    }

    /// <summary>Lists the legs from an origin, in order. It may stop after <paramref name="depth"/>, and then returns true.</summary>
    public abstract bool Trace(ReadOnlySpan<double> origin, int depth, List<Leg> legs);

    /// <summary>Moves a point the given distance along its route.</summary>
    public abstract void Move(Span<double> point, double distance);

    /// <summary>Lists a stretch under ℓ2 up to a distance. One with no end bends, and then goes straight.</summary>
    protected static void AddLegs(Stretch stretch, double end, List<Leg> legs)
    {
        double bendEnd = double.IsFinite(end) ? end : Math.Max(stretch.Start, Far * stretch.Offset);
        legs.Add(new Leg(bendEnd - stretch.Start, stretch.Slope, stretch.Cosine));
        if (bendEnd < end)
        {
            legs.Add(new Leg(double.PositiveInfinity, stretch.Slope));
        }
    }
}
