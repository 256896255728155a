using NwDroEngine.Weighting;

namespace NwDroEngine.Robust;

/// <summary>One piece of a cost: Σⱼ Slopesⱼ(z)·yⱼ + Intercept(z) + the least of the functions of y in Minimum, if any.</summary>
internal sealed record Piece(Affine[] Slopes, Affine Intercept, Affine[] Minimum)
{
    public FixedPiece At(double[] decision) =>
        new(Array.ConvertAll(Slopes, slope => slope.At(decision)), Intercept.At(decision), Minimum);
}

/// <summary>A piece at a fixed decision: a concave function of the outcome.</summary>
internal sealed record FixedPiece(double[] Slope, double Intercept, Affine[] Minimum)
{
    public double At(ReadOnlySpan<double> outcome) => Intercept + Sums.OfProducts(Slope, outcome) + MinimumAt(outcome);

    public double MinimumAt(ReadOnlySpan<double> outcome) => Affine.Least(Minimum, outcome);

    /// <summary>
    /// The largest of some pieces at an outcome, and how far each is below it. Where that subtraction would cancel, the pieces are
    /// subtracted term by term, so that a huge term which they share hides no difference between them.
    /// </summary>
    public static double Deficits(FixedPiece[] pieces, ReadOnlySpan<double> outcome, Span<double> deficits)
    {
        const double Cancels = 1e-4;
        int best = 0;
        for (int k = 0; k < pieces.Length; k++)
        {
            best = (deficits[k] = pieces[k].At(outcome)) > deficits[best] ? k : best;
        }

        (double cost, double least) = (deficits[best], 0);
        for (int k = 0; k < pieces.Length; k++)
        {
            deficits[k] = cost - deficits[k];
            if (k != best && deficits[k] < Cancels * Math.Abs(cost))
            {
                least = Math.Min(least, deficits[k] = pieces[best].LeadOver(pieces[k], outcome));
            }
        }

        for (int k = 0; k < pieces.Length && least < 0; k++)
        {
            deficits[k] -= least;
        }

        return cost - least;
    }

    private double LeadOver(FixedPiece other, ReadOnlySpan<double> outcome)
    {
        double lead = Intercept - other.Intercept + (MinimumAt(outcome) - other.MinimumAt(outcome));
        for (int j = 0; j < Slope.Length; j++)
        {
            lead += (Slope[j] - other.Slope[j]) * outcome[j];
        }

        return lead;
    }
}

/// <summary>The largest of some pieces. They number the outcomes by their place in <see cref="Outcomes"/>, which ascends.</summary>
internal sealed record Maximum(int[] Outcomes, Piece[] Pieces)
{
    /// <summary>The most pieces, or terms of one minimum, that multiplying out a sum may give: ten two-piece items.</summary>
    public const int ExpansionLimit = 1024;

    /// <summary>Writes a sum of maxima as one maximum over the given outcomes, with a piece for each choice of pieces.</summary>
    public static Maximum Expand(IReadOnlyList<Maximum> addends, int[] outcomes)
    {
        Piece[] pieces = [.. addends[0].Pieces.Select(piece => addends[0].Widen(piece, outcomes))];
        foreach (Maximum addend in addends.Skip(1))
        {
            RequireSmall((long)pieces.Length * addend.Pieces.Length, Math.Max(pieces.Length, addend.Pieces.Length));
            Piece[] widened = [.. addend.Pieces.Select(piece => addend.Widen(piece, outcomes))];
            pieces = [.. pieces.SelectMany(_ => widened, Add)];
        }

        return new Maximum(outcomes, pieces);
    }

    /// <summary>min(a) + min(b) as one minimum; an empty list stands for no minimum.</summary>
    public static Affine[] AddMinima(Affine[] left, Affine[] right)
    {
        RequireSmall((long)left.Length * right.Length, Math.Max(left.Length, right.Length));
        return left.Length == 0 ? right : right.Length == 0 ? left : [.. left.SelectMany(_ => right, (a, b) => a + b)];
    }

    /// <summary>Copies this maximum's own outcomes out of a whole point.</summary>
    public void Gather(ReadOnlySpan<double> point, Span<double> own)
    {
        for (int j = 0; j < Outcomes.Length; j++)
        {
            own[j] = point[Outcomes[j]];
        }
    }

    private static void RequireSmall(long expanded, int largestFactor)
    {
        if (expanded > Math.Max(ExpansionLimit, largestFactor))
        {
            throw new ArgumentException(
                $"The sum in the cost multiplies out to more than {ExpansionLimit} pieces. Maxima over separate outcomes need no " +
                "multiplying out at order 1 with the norm l1, at order 2 with l2, or at order infinity with the norm linf.");
        }
    }

    private static Piece Add(Piece left, Piece right) =>
        new([.. left.Slopes.Zip(right.Slopes, (a, b) => a + b)], left.Intercept + right.Intercept,
            AddMinima(left.Minimum, right.Minimum));

    private Piece Widen(Piece piece, int[] outcomes)
    {
        int[] places = Array.ConvertAll(Outcomes, outcome => Array.BinarySearch(outcomes, outcome));
        Affine[] slopes = [.. Enumerable.Repeat(Affine.Zero, outcomes.Length)];
        for (int j = 0; j < places.Length; j++)
        {
            slopes[places[j]] = piece.Slopes[j];
        }

        Affine Renumber(Affine plane) =>
            new(plane.Constant, [.. plane.Terms.Select(term => term with { Index = places[term.Index] })]);
        return new Piece(slopes, piece.Intercept, Array.ConvertAll(piece.Minimum, Renumber));
    }
}
