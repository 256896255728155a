namespace NwDroEngine.Robust;

/// <summary>The half-space Excess(y) ≤ 0.</summary>
internal sealed record Face(string Name, Affine Excess);

/// <summary>Where the outcomes can lie: a box, cut by any number of faces.</summary>
internal sealed record Support(Interval[] Box, Face[] Faces)
{
    // Data on a face, such as shares that sum to 1, miss it by rounding.
    private const double FaceTolerance = 1e-9;

    /// <summary>The support of some outcomes, in ascending order, that no face links to the others.</summary>
    public Support Within(int[] outcomes) => new(
        Array.ConvertAll(outcomes, j => Box[j]),
        [.. Faces.Where(face => outcomes.Contains(face.Excess.Terms[0].Index))
            .Select(face => face with { Excess = face.Excess.Within(outcomes) })]);

    /// <summary>The finite bounds of one outcome, each as the excess of a face.</summary>
    public IEnumerable<Affine> SidesOf(int outcome)
    {
        if (double.IsFinite(Box[outcome].Upper))
        {
            yield return new Affine(-Box[outcome].Upper, new Term(outcome, 1));
        }

        if (double.IsFinite(Box[outcome].Lower))
        {
            yield return new Affine(Box[outcome].Lower, new Term(outcome, -1));
        }
    }

    /// <summary>Checks that every row, whatever its weight, lies within one interval in all its columns.</summary>
    public static void RequireWithin(WeightedSample sample, Interval interval)
    {
        ReadOnlySpan<double> values = interval == Interval.All ? [] : sample.Points;
        for (int k = 0; k < values.Length; k++)
        {
            if (!interval.Contains(values[k]))
            {
                throw Outside(values[k], interval, k / sample.Dimension, k % sample.Dimension, nameof(sample));
            }
        }
    }

    /// <summary>Checks that every row, whatever its weight, lies in the support.</summary>
    public void RequireHolds(WeightedSample sample)
    {
        for (int i = 0; i < sample.Count; i++)
        {
            ReadOnlySpan<double> point = sample.Point(i);
            for (int j = 0; j < point.Length; j++)
            {
                if (!Box[j].Contains(point[j]))
                {
                    throw Outside(point[j], Box[j], i, j, nameof(sample));
                }
            }

            foreach (Face face in Faces)
            {
                if (IsBeyond(face, point))
                {
                    string excess = Require.Rounded(face.Excess.At(point));
                    throw new SampleException(
                        $"the sample is outside the support: it breaks {face.Name} by {excess}", nameof(sample), i);
                }
            }
        }
    }

    /// <summary>Clips a point to the box, then draws it towards an origin inside the support until no face cuts it off.</summary>
    public void Clip(Span<double> point, ReadOnlySpan<double> origin)
    {
        ClipToBox(point);
        double share = 1;
        foreach (Face face in Faces)
        {
            if (IsBeyond(face, point))
            {
                double slack = Math.Max(0, -face.Excess.At(origin));
                share = Math.Min(share, slack / (slack + face.Excess.At(point)));
            }
        }

        if (share < 1)
        {
            for (int j = 0; j < point.Length; j++)
            {
                point[j] = Box[j].Clamp(origin[j] + share * (point[j] - origin[j]));
            }
        }
    }

    public void ClipToBox(Span<double> point)
    {
        for (int j = 0; j < point.Length; j++)
        {
            point[j] = Box[j].Clamp(point[j]);
        }
    }

    private static SampleException Outside(double value, Interval side, int row, int column, string name) =>
        new($"the value {Require.Text(value)} is outside the support {side}", name, row, column);

    private static bool IsBeyond(Face face, ReadOnlySpan<double> point) =>
        face.Excess.At(point) > FaceTolerance * face.Excess.MagnitudeAt(point);
}
