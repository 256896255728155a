using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NwDroEngine.Transport;

/// <summary>An arc of the network. Costs are whole numbers, so potentials are exact and no pivot is taken for rounding.</summary>
internal readonly record struct Arc(int From, int To, long Cost);

/// <summary>
/// A basis of the network simplex method: a spanning tree with its flows and potentials. Every node but the root is a source,
/// whose arcs all leave it, or a sink, whose arcs all enter it. The reduced cost of an arc is cost − π(from) + π(to).
/// </summary>
/// <remarks>
/// The tree is strongly feasible: an arc with no flow points towards the root. Cunningham's rule for the leaving arc keeps it so,
/// which rules out cycling. The nodes are listed in preorder in an array, where a subtree is a run: it moves by a block copy, and
/// its potentials change in a loop that chases no pointers.
/// </remarks>
internal sealed class SpanningTree
{
    public const int Root = 0;

    private Node[] _nodes = [new Node { Parent = -1 }];
    private int[] _preorder = [], _position = [], _moved = [];

    public int Count { get; private set; } = 1;

    public long[] Potentials { get; private set; } = [];

    /// <summary>A node's link to its parent. After changing any, call <see cref="Rebuild"/>.</summary>
    public ref Node this[int node] => ref _nodes[node];

    /// <summary>Adds a node that trades all its supply or demand with the root, and returns its number.</summary>
    public int Add(bool isSource, double amount, long cost)
    {
        Debug.Assert(isSource || amount > 0, "An arc away from the root needs flow.");
        if (Count == _nodes.Length)
        {
            Array.Resize(ref _nodes, 2 * Count);
        }

        _nodes[Count] = new Node { Parent = Root, IsSource = isSource, Flow = amount, Cost = cost };
        return Count++;
    }

    /// <summary>Derives the preorder, the subtree sizes and the potentials from the parents.</summary>
    public void Rebuild()
    {
        (_preorder, _moved, Potentials) = (new int[Count], new int[Count], new long[Count]);
        _position = new int[(Count + Vector<int>.Count - 1) & -Vector<int>.Count];
        int[] firstChild = new int[Count], nextSibling = new int[Count], stack = _moved;
        for (int node = 1; node < Count; node++)
        {
            (nextSibling[node], firstChild[_nodes[node].Parent]) = (firstChild[_nodes[node].Parent], node);
        }

        for (int position = 0, depth = 1; depth > 0; position++)
        {
            int node = _preorder[position] = stack[--depth];
            ref Node link = ref _nodes[node];
            (_position[node], link.Size) = (position, 1);
            Potentials[node] = node == Root ? 0 : Potentials[link.Parent] + (link.IsSource ? link.Cost : -link.Cost);
            for (int child = firstChild[node]; child != Root; child = nextSibling[child])
            {
                stack[depth++] = child;
            }
        }

        for (int position = Count - 1; position > 0; position--)
        {
            _nodes[_nodes[_preorder[position]].Parent].Size += _nodes[_preorder[position]].Size;
        }

        Debug.Assert(_nodes[Root].Size == Count, "The parents must form a tree.");
    }

    public long ReducedCost(Arc arc) => arc.Cost - Potentials[arc.From] + Potentials[arc.To];

    /// <summary>Brings in an arc of negative reduced cost, and sends as much as can go round the cycle that it closes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pivot(Arc arc)
    {
        Node[] nodes = _nodes;

        // The cycle runs from the apex down to the arc's tail and up from its head. The last arc to block it leaves.
        DoubleDouble tailFlow = double.PositiveInfinity, headFlow = double.PositiveInfinity;
        int tailBlock = -1, headBlock = -1, apex = arc.From;
        for (int head = _position[arc.To]; (uint)(head - _position[apex]) >= (uint)nodes[apex].Size; apex = nodes[apex].Parent)
        {
            if (nodes[apex].IsSource && nodes[apex].Flow < tailFlow)
            {
                (tailFlow, tailBlock) = (nodes[apex].Flow, apex);
            }
        }

        for (int node = arc.To; node != apex; node = nodes[node].Parent)
        {
            if (!nodes[node].IsSource && !(headFlow < nodes[node].Flow))
            {
                (headFlow, headBlock) = (nodes[node].Flow, node);
            }
        }

        bool cutsHead = !(tailFlow < headFlow);
        (int leaving, int inner, int outer) = cutsHead ? (headBlock, arc.To, arc.From) : (tailBlock, arc.From, arc.To);
        DoubleDouble flow = cutsHead ? headFlow : tailFlow, upInner = cutsHead ? flow : -flow;
        int size = nodes[leaving].Size, above = nodes[leaving].Parent;
        Relocate(leaving, inner, outer, cutsHead ? -ReducedCost(arc) : ReducedCost(arc));
        Send(above, apex, upInner, -size);
        Send(outer, apex, -upInner, size);

        // The path from the entering arc to the leaving one turns round: each node takes over its former child's arc.
        var link = new Node { Parent = outer, Size = size, Flow = flow, Cost = arc.Cost };
        for (int node = inner; node != above;)
        {
            ref Node turned = ref nodes[node];
            (int parent, int below, DoubleDouble carried, long cost) = (turned.Parent, turned.Size, turned.Flow, turned.Cost);
            (turned.Parent, turned.Size, turned.Flow, turned.Cost) = (link.Parent, link.Size, link.Flow, link.Cost);
            (link.Parent, link.Size, link.Flow, link.Cost) =
                (node, size - below, carried + (turned.IsSource ? upInner : -upInner), cost);
            node = parent;
        }
    }

    /// <summary>Sends flow up the path from a node to an ancestor, and changes the sizes of the subtrees on the way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Send(int node, int ancestor, DoubleDouble flow, int growth)
    {
        for (Node[] nodes = _nodes; node != ancestor; node = nodes[node].Parent)
        {
            ref Node link = ref nodes[node];
            link.Flow += link.IsSource ? flow : -flow;
            link.Size += growth;
            Debug.Assert(link.Flow.Value >= 0, "The leaving arc must be the first to empty.");
        }
    }

    /// <summary>
    /// Lists the subtree of <paramref name="top"/> afresh from <paramref name="inner"/>, moves it under <paramref name="outer"/>
    /// and shifts its potentials.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Relocate(int top, int inner, int outer, long shift)
    {
        (int[] preorder, int[] position, long[] potentials) = (_preorder, _position, Potentials);
        int start = position[top], size = _nodes[top].Size;
        Span<int> moved = _moved.AsSpan(0, size);

        // Each node on the path up is followed by what its subtree holds before and after the part already listed.
        for (int node = inner, from = position[inner], to = from; to - from < size; node = _nodes[node].Parent)
        {
            int first = position[node], end = first + _nodes[node].Size;
            Copy(preorder.AsSpan(first, from - first), moved[(to - from)..]);
            Copy(preorder.AsSpan(to, end - to), moved[(to - first)..]);
            (from, to) = (first, end);
        }

        // It may become the first child or the last. The nearer place displaces fewer nodes.
        int asFirst = position[outer] + 1, asLast = position[outer] + _nodes[outer].Size;
        int place = Math.Abs(2 * (asFirst - start) - size) <= Math.Abs(2 * (asLast - start) - size) ? asFirst : asLast;
        if (place <= start)
        {
            Displace(place, start - place, size);
        }
        else
        {
            Displace(start + size, place - start - size, -size);
            place -= size;
        }

        moved.CopyTo(preorder.AsSpan(place));
        foreach (int node in moved)
        {
            position[node] = place++;
            potentials[node] += shift;
        }
    }

    // Most runs beside the path are a node or two, for which a call to the runtime's copy costs more than the loop.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(ReadOnlySpan<int> source, Span<int> target)
    {
        if (source.Length == 1)
        {
            target[0] = source[0];
        }
        else if (source.Length > 1)
        {
            source.CopyTo(target);
        }
    }

    /// <summary>Slides a run of the preorder. A long run's positions are quicker to mend by a vector pass over all nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Displace(int start, int count, int by)
    {
        Span<int> run = _preorder.AsSpan(start, count);
        int[] position = _position;
        if (Vector.IsHardwareAccelerated && count > position.Length / Vector<int>.Count)
        {
            Vector<int> before = new(start - 1), end = new(start + count), step = new(by);
            foreach (ref Vector<int> places in MemoryMarshal.Cast<int, Vector<int>>(position.AsSpan()))
            {
                places += Vector.GreaterThan(places, before) & Vector.LessThan(places, end) & step;
            }
        }
        else
        {
            foreach (int node in run)
            {
                position[node] += by;
            }
        }

        run.CopyTo(_preorder.AsSpan(start + by));
    }

    /// <summary>A node, with the arc between it and its parent, which points up from a source and down to a sink.</summary>
    internal struct Node
    {
        public int Parent;

        /// <summary>The number of nodes in its subtree, itself included.</summary>
        public int Size;
        public DoubleDouble Flow;
        public long Cost;
        public bool IsSource;
    }
}
