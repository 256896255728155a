namespace NwDroEngine.Robust;

/// <summary>
/// The gain along one leg, as a function of the distance t from the sample. Under ℓ2 a leg may run along a line that passes the
/// sample at a distance h. The gain rises steadily with the position u = √(t² − h²) on that line, so it is a hyperbola in t.
/// Every other leg is the case h = 0.
/// </summary>
/// <param name="Start">The distance at which the leg starts.</param>
/// <param name="Gain">The gain there.</param>
/// <param name="Slope">The gain for each unit of u.</param>
/// <param name="Cosine">The ratio u/t at the start.</param>
internal readonly record struct Stretch(double Start, double Gain, double Slope, double Cosine = 1)
{
    /// <summary>The distance h between the line and the sample.</summary>
    public double Offset => Start * Math.Sqrt((1 - Cosine) * (1 + Cosine));

    /// <summary>How far u has come at a distance: u − u₀ = (t² − t₀²)/(u + u₀), which has no cancellation.</summary>
    public double Advance(double distance) =>
        Cosine == 1 ? distance - Start : (distance - Start) * ((distance + Start) / (Position(distance) + Start * Cosine));

    public double GainAt(double distance) => Gain + Slope * Advance(distance);

    public double SlopeAt(double distance) => Cosine == 1 ? Slope : Slope * (distance / Position(distance));

    /// <summary>The distance, up to an end, at which the slope falls to the marginal price, price·p·tᵖ⁻¹.</summary>
    public double DistanceAt(double price, double order, double end)
    {
        if (Cosine == 1 && order == 1)
        {
            return Start;
        }

        // The equation reads u·tᵖ⁻² = ratio.
        double ratio = price > 0 ? Slope / (price * order) : double.PositiveInfinity;
        double distance = Cosine == 1 ? (order == 2 ? ratio : Math.Pow(ratio, 1 / (order - 1)))
            : order == 1 ? Offset / Math.Sqrt(Math.Max(0, (1 - ratio) * (1 + ratio)))
            : double.IsInfinity(ratio) ? end
            : Root(ratio, order, end);
        return Math.Min(Math.Max(Start, distance), end);
    }

    /// <summary>The most gain per unit of distance up to a finite end: there, or where a tangent passes through zero.</summary>
    public double BestAverageSlope(double end)
    {
        double level = Gain - Slope * Start * Cosine;
        double tangent = Cosine < 1 && level > 0 ? double.Hypot(Offset, Offset * (Slope * Offset / level)) : end;
        double distance = Math.Clamp(tangent, Start, end);
        return GainAt(distance) / distance;
    }

    private double Position(double distance) =>
        double.Hypot(Start * Cosine, Math.Sqrt(distance - Start) * Math.Sqrt(distance + Start));

    // Newton's method in log u. The equation rises, and is concave below order 2 and convex above, so the steps from the matching
    // end of the leg all go one way. The first that does not is rounding, or shows that the root is beyond that end.
    private double Root(double ratio, double order, double end)
    {
        double offset = Offset, first = Start * Cosine, last = Position(end), direction = order < 2 ? 1 : -1;
        for (double u = order < 2 ? first : last; ;)
        {
            double t = double.Hypot(offset, u), share = u / t * (u / t);
            double step = (Math.Log(ratio) - Math.Log(u) - (order - 2) * Math.Log(t)) / (1 + (order - 2) * share);
            double next = Math.Min(Math.Max(first, u * Math.Exp(step)), last);
            if (!(direction * (next - u) > 1e-14 * u))
            {
                return t;
            }

            u = next;
        }
    }
}
