using System.Runtime.CompilerServices;
using NwDroEngine.Compat;
using NwDroEngine.Weighting;

namespace NwDroEngine.Transport;

/// <summary>Transport on the line: Wₚᵖ = ∫₀¹ |F⁻¹(t) − G⁻¹(t)|ᵖ dt, by merging the two sorted samples.</summary>
/// <remarks>
/// Where both cumulative weights reach the same level, rounding would leave one a sliver ahead, and pairing that sliver across
/// a gap ruins W∞. So the merge carries a bound on its own rounding error, and takes a lead within that bound for a tie. Lead
/// and bound restart at each tie, so weights of 1e-300 that follow are still matched at their own scale. The upper half
/// is merged from the top down, because near 1 the cumulative weights cannot tell the atoms of a light tail apart.
/// </remarks>
internal static class LineTransport
{
    /// <summary>A weight has been rounded a few times on its way here, and each step rounds the lead once.</summary>
    private const double WeightError = 8e-16, StepError = 1.2e-16;

    /// <summary>Steps are gathered in blocks, so that their powers are summed in a loop of their own.</summary>
    private const int Block = 512;

    public static double Distance(WeightedSample first, WeightedSample second, double order, List<TransportMove>? moves)
    {
        using SortedSample from = SortedSample.Of(first, moves is not null), to = SortedSample.Of(second, moves is not null);
        return Merge(from, to, order, moves);
    }

    /// <summary>The distance between two sorted samples, whose order it spoils.</summary>
    public static double Merge(SortedSample from, SortedSample to, double order, List<TransportMove>? moves)
    {
        var mean = new PowerMean(order);
        Cursor at = Walk(from, to, (Median(from), Median(to)), ref mean, moves);
        if (at.Held > 0)
        {
            // The step at the medians becomes the last of the way down, so its two atoms take up the rounding of both halves.
            from.KeepReversed(at.I, at.Held + Math.Max(at.Lead, 0));
            to.KeepReversed(at.J, (at.Held + Math.Max(-at.Lead, 0)) * (to.Total / from.Total));
            int lower = moves?.Count ?? 0;
            Walk(from, to, (int.MaxValue, 0), ref mean, moves);
            moves?.Reverse(lower, moves.Count - lower);
        }

        return mean.Value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Median(SortedSample sample)
    {
        ReadOnlySpan<Atom> atoms = sample.Atoms;
        int median = 0;
        for (double left = sample.Total / 2; median < atoms.Length - 1 && (left -= atoms[median].Weight) > 0;)
        {
            median++;
        }

        return median;
    }

    /// <summary>Merges to the end, or up to the first step that moves weight once both sides have reached their pause.</summary>
    private static Cursor Walk(
        SortedSample from, SortedSample to, (int I, int J) pause, ref PowerMean mean, List<TransportMove>? moves)
    {
        double[] masses = new double[moves is null ? Math.Min(Block, from.Atoms.Length + to.Atoms.Length) : 1];
        double[] lengths = new double[masses.Length];
        var at = new Cursor { I = -1, J = -1, PauseI = pause.I, PauseJ = pause.J };
        for (int steps; at.Held == 0 && (steps = Advance(from.Atoms, to.Atoms, from.Total / to.Total, ref at, masses, lengths)) > 0;)
        {
            // The walk weighs in the first sample's unit.
            Sums.Divide(masses.AsSpan(0, steps), from.Total);
            mean.Add(masses.AsSpan(0, steps), lengths.AsSpan(0, steps));
            if (moves is not null && masses[0] > 0)
            {
                moves.Add(new TransportMove(from.Rows[at.I], to.Rows[at.J], masses[0]));
            }
        }

        return at;
    }

    /// <summary>
    /// Writes the mass and length of each step until the block is full or the walk ends, and returns their number.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Advance(
        ReadOnlySpan<Atom> a, ReadOnlySpan<Atom> b, double rescale, ref Cursor cursor, Span<double> masses, Span<double> lengths)
    {
        Cursor at = cursor;
        int step = 0;
        for (; step < masses.Length; step++)
        {
            if ((uint)(at.I + 1) < (uint)a.Length && (uint)(at.J + 1) < (uint)b.Length && Math.Abs(at.Lead) > at.Error)
            {
                masses[step] = CatchUp(a[at.I + 1].Weight, b[at.J + 1].Weight * rescale, ref at);
            }
            else if (at.I + 1 < a.Length || at.J + 1 < b.Length)
            {
                masses[step] = CrossTie(a, b, rescale, ref at);
            }
            else
            {
                break;
            }

            if (at.I >= at.PauseI && at.J >= at.PauseJ && masses[step] > 0)
            {
                at.Held = masses[step];
                break;
            }

            lengths[step] = Math.Abs(a[at.I].Value - b[at.J].Value);
        }

        cursor = at;
        return step;
    }

    /// <summary>Lets the side that is behind take its next atom, and returns the mass that moves.</summary>
    /// <remarks>Which side is behind is a coin toss, so the lead's sign selects by masking rather than by a branch.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double CatchUp(double nextA, double nextB, ref Cursor at)
    {
        double added = Hardware.SelectBySign(at.Lead, nextA, -nextB);
        int sign = (int)(BitConverter.DoubleToInt64Bits(at.Lead) >>> 63);
        double mass = double.MinNative(Math.Abs(added), Math.Abs(at.Lead));
        at.I += sign;
        at.J += 1 - sign;
        at.Lead += added;
        at.Error += WeightError * Math.Abs(added) + StepError * Math.Abs(at.Lead);
        return mass;
    }

    /// <summary>Takes one step where the cumulative weights tie or a side has ended, and returns the mass that it moves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double CrossTie(ReadOnlySpan<Atom> a, ReadOnlySpan<Atom> b, double rescale, ref Cursor at)
    {
        (bool stepA, bool stepB) = BreakTie(a, at.I, b, at.J);
        double addedA = stepA ? a[++at.I].Weight : 0, addedB = stepB ? b[++at.J].Weight * rescale : 0;
        double mass;
        if (stepA && stepB)
        {
            (at.Lead, at.Error, mass) = (0, 0, double.MinNative(addedA, addedB));
        }
        else
        {
            // The other side has weight left for this atom only if it is on its last, or if the atom is too light to end the tie.
            bool otherEnded = stepA ? at.J == b.Length - 1 : at.I == a.Length - 1;
            mass = otherEnded || addedA + addedB <= at.Error ? addedA + addedB : 0;
        }

        at.Lead += addedA - addedB;
        at.Error += WeightError * (addedA + addedB) + StepError * Math.Abs(at.Lead);
        return mass;
    }

    /// <summary>A side that repeats its value steps alone, since equal values are one atom in whatever order they came.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (bool A, bool B) BreakTie(ReadOnlySpan<Atom> a, int i, ReadOnlySpan<Atom> b, int j)
    {
        if (i < 0)
        {
            return (true, true);
        }

        bool aAlone = i < a.Length - 1 && (j == b.Length - 1 || a[i + 1].Value == a[i].Value);
        bool bAlone = !aAlone && (i == a.Length - 1 || b[j + 1].Value == b[j].Value);
        return (!bAlone, !aAlone);
    }

    /// <summary>The current atoms, how far the first sample's cumulative weight is ahead, and the error in that lead.</summary>
    private struct Cursor
    {
        public int I;
        public int J;
        public int PauseI;
        public int PauseJ;
        public double Lead;
        public double Error;

        /// <summary>The mass of the step at which the walk has paused, which is not yet counted.</summary>
        public double Held;
    }
}
