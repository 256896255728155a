using System.Runtime.CompilerServices;

namespace NwDroEngine.Transport;

/// <summary>The arcs that the simplex method may bring in between two pricings of the whole matrix.</summary>
internal sealed class Shortlist
{
    // Degenerate pivots aside, each lowers the cost. Far more than any run has needed means that rounding in the flows has looped.
    private const long MostPivotsPerArc = 10_000;

    private const int PivotsBetweenChecks = 256;

    private Arc[] _arcs = new Arc[64];
    private int _next;

    public int Count { get; private set; }

    public Span<Arc> Arcs => _arcs.AsSpan(0, Count);

    public void Add(Arc arc)
    {
        if (Count == _arcs.Length)
        {
            Array.Resize(ref _arcs, 2 * Count);
        }

        _arcs[Count++] = arc;
    }

    /// <summary>Pivots until no listed arc has a negative reduced cost, taking the most negative of a block at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Optimise(SpanningTree tree, CancellationToken cancellation)
    {
        long[] potentials = tree.Potentials;
        int block = Math.Max(16, (int)(1.5 * Math.Sqrt(Count)));
        for (long pivots = 0, unimproved = 0; unimproved < Count;)
        {
            _next = _next < Count ? _next : 0;
            ReadOnlySpan<Arc> arcs = _arcs.AsSpan(_next, Math.Min(block, Count - _next));
            int best = MostNegative(arcs, potentials);
            _next += arcs.Length;
            unimproved = best < 0 ? unimproved + arcs.Length : 0;
            if (best < 0)
            {
                continue;
            }

            tree.Pivot(arcs[best]);
            if (++pivots % PivotsBetweenChecks == 0)
            {
                cancellation.ThrowIfCancellationRequested();
                if (pivots > MostPivotsPerArc * Count)
                {
                    throw new ArithmeticException("The network simplex method did not reach the optimum.");
                }
            }
        }
    }

    /// <summary>Keeps about so many arcs: those of least reduced cost.</summary>
    public void Trim(SpanningTree tree, int count)
    {
        // The cut-off is read from a sample of the arcs.
        const int Sample = 256;
        long[] reduced = new long[Sample];
        for (int k = 0; k < Sample; k++)
        {
            reduced[k] = tree.ReducedCost(_arcs[(long)k * Count / Sample]);
        }

        Array.Sort(reduced);
        long cutOff = reduced[(long)Sample * count / Count];
        int kept = 0;
        foreach (Arc arc in Arcs)
        {
            _arcs[kept] = arc;
            kept += tree.ReducedCost(arc) < cutOff ? 1 : 0;
        }

        Count = kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int MostNegative(ReadOnlySpan<Arc> arcs, long[] potentials)
    {
        (int best, long least) = (-1, 0);
        for (int k = 0; k < arcs.Length; k++)
        {
            long reduced = arcs[k].Cost - potentials[arcs[k].From] + potentials[arcs[k].To];
            if (reduced < least)
            {
                (best, least) = (k, reduced);
            }
        }

        return best;
    }
}
