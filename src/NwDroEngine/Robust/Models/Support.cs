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

    /// <summary>
    /// The mass with which a displacement from an origin stays inside every side and face for which a given mass is enough.
    /// </summary>
    public double MassToCarry(double[] origin, double[] displacement, double most)
    {
        double mass = 0;
        void Need(double own) => mass = own > mass && own <= most ? own : mass;
        for (int j = 0; j < origin.Length; j++)
        {
            Need(displacement[j] / ((displacement[j] > 0 ? Box[j].Upper : Box[j].Lower) - origin[j]));
        }

        foreach (Face face in Faces)
        {
            Need(face.Excess.RateAlong(displacement) / Math.Max(0, -face.Excess.At(origin)));
        }

        return mass;
    }

    /// <summary>
    /// Changes the displacement of some mass, which is that mass times the vector that it travels from an origin, so that it ends in
    /// the support. Alternating projections keep what it moves along a face; whatever they leave outside is shortened away.
    /// </summary>
    public void Confine(double[] origin, double mass, double[] displacement)
    {
        const int Sweeps = 50;
        const double Rounding = 1e-13;
        for (int sweep = 0; ; sweep++)
        {
            for (int j = 0; j < origin.Length; j++)
            {
                double end = displacement[j] > 0 ? Box[j].Upper : Box[j].Lower, room = mass * (end - origin[j]);
                displacement[j] = double.IsFinite(end) && Math.Abs(displacement[j]) > Math.Abs(room) ? room : displacement[j];
            }

            double share = 1;
            foreach (Face face in Faces)
            {
                double room = mass * Math.Max(0, -face.Excess.At(origin)), used = face.Excess.RateAlong(displacement);
                double squaredNorm = face.Excess.Terms.Sum(term => term.Coefficient * term.Coefficient);
                if (used - room > Rounding * Math.Sqrt(squaredNorm) * WassersteinBall.Length(displacement, GroundNorm.LInfinity))
                {
                    share = Math.Min(share, room / used);
                    foreach ((int j, double coefficient) in sweep < Sweeps ? face.Excess.Terms : [])
                    {
                        displacement[j] -= (used - room) * (coefficient / squaredNorm);
                    }
                }
            }

            if (share == 1 || sweep == Sweeps)
            {
                Weighting.Sums.AddMultiple(share - 1, displacement, displacement);
                return;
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
