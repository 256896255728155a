using static NwDroEngine.Transport.SpanningTree;

namespace NwDroEngine.Transport;

/// <summary>
/// Partial transport: moving a unit of weight costs (distance / reach)ᵖ, and leaving it unmoved costs 1 at each end. It is
/// solved by the network simplex method with column generation: pivot on a shortlist of arcs, price all pairs for more, and repeat
/// until none is cheaper. The reach may then change, and the next solve starts from the same basis.
/// </summary>
/// <remarks>
/// Node 0 is the root, which takes and gives the unmoved weight. The sources follow, then the sinks, then any slack nodes.
/// </remarks>
internal sealed class PartialTransport(
    PointSet sources, PointSet sinks, GroundNorm norm, double order, CancellationToken cancellation)
{
    /// <summary>The share of its weight that a point may keep at no cost, once <see cref="AllowSlack"/> has been called.</summary>
    private const double Slack = 4e-15;

    /// <summary>
    /// Flow is rounding if it is under both this share of all weight and the next one of each point that it touches.
    /// </summary>
    private const double Rounding = 4e-15, RoundingOfPoint = 1e-9;

    /// <summary>
    /// Whole units in a cost of 1. A path has under 2¹⁵ arcs, twice the smaller sample, so potentials fit in 63 bits.
    /// </summary>
    private const long Units = 1L << 46;

    /// <summary>A reduced cost must be this far below zero in floating point to be sure of being negative in whole units.</summary>
    private const double Tolerance = 1.0 / Units;

    /// <summary>Up to this many sources, a coarser problem is not worth solving first.</summary>
    private const int Coarsest = 100;

    /// <summary>
    /// The coarser problem has this many times fewer points, so all of them together add about a fifth to the work.
    /// </summary>
    private const int Thinning = 3;

    /// <summary>
    /// Arcs listed for each source at the start and at each later pricing, and kept for each node when the list is trimmed. More
    /// save passes over the matrix, and slow each search for a pivot; the time is flat from half of these to twice them.
    /// </summary>
    private const int FirstArcs = 16, LaterArcs = 6, KeptArcs = 12;

    private readonly SpanningTree _tree = new();
    private readonly Shortlist _shortlist = new();

    // Arcs that are always priced, since no row of the cost matrix holds them.
    private readonly List<Arc> _sideArcs = [];

    public bool HasSlack { get; private set; }

    private int FirstSink => 1 + sources.Count;

    private int PointNodes => FirstSink + sinks.Count;

    /// <summary>Finds the optimum for a reach, and reports a rough measure of its progress from 0 to 1.</summary>
    public void Solve(double reach, Action<double>? report)
    {
        var costs = new CostRows(sinks, norm, order, reach);
        if (_tree.Count == 1)
        {
            Start(costs, reach);
        }
        else
        {
            Recost(costs);
        }

        for (int added = 1; added > 0;)
        {
            _shortlist.Optimise(_tree, cancellation);
            if (_shortlist.Count > 2 * KeptArcs * _tree.Count)
            {
                _shortlist.Trim(_tree, KeptArcs * _tree.Count);
            }

            added = Price(costs);

            // The arcs that a pass finds fall off about geometrically.
            report?.Invoke(1 - Math.Log(1 + added) / Math.Log(2.0 + (LaterArcs + 2.0) * _tree.Count));
        }
    }

    /// <summary>
    /// The moves, from source to sink, and the weight left unmoved at either end, both without what is only rounding.
    /// </summary>
    public (List<TransportMove> Moves, double Unmoved) Plan()
    {
        List<TransportMove> moves = [];
        double unmoved = 0;
        for (int node = 1; node < PointNodes; node++)
        {
            Node link = _tree[node];
            double flow = link.Flow.Value;
            if (link.Parent >= PointNodes || flow <= Math.Min(Rounding, RoundingOfPoint * Math.Min(Weight(node), Weight(link.Parent))))
            {
                continue;
            }

            if (link.Parent == Root)
            {
                unmoved += flow;
            }
            else
            {
                moves.Add(new TransportMove(Math.Min(node, link.Parent) - 1, Math.Max(node, link.Parent) - FirstSink, flow));
            }
        }

        return (moves, unmoved);
    }

    /// <summary>
    /// Gives each point a partner of its own that takes up to <see cref="Slack"/> of its weight for nothing. Weights that should
    /// balance differ by rounding, and without this the difference would starve the lightest points, or be sent far.
    /// </summary>
    public void AllowSlack()
    {
        HasSlack = true;
        for (int node = 1; node < PointNodes; node++)
        {
            if (Slack * Weight(node) > 0)
            {
                bool isSource = node < FirstSink;
                int partner = _tree.Add(!isSource, Slack * Weight(node), 0);
                _sideArcs.Add(isSource ? new Arc(node, partner, 0) : new Arc(partner, node, 0));
                _sideArcs.Add(isSource ? new Arc(Root, partner, 0) : new Arc(partner, Root, 0));
            }
        }
    }

    private static long Whole(double cost) => (long)(cost * Units + 0.5);

    private double Weight(int node) =>
        node == Root ? 1 : node < FirstSink ? sources.Weights[node - 1] : sinks.Weights[node - FirstSink];

    private Arc ArcOf(Pricing.Entry entry) => new(1 + entry.Row, FirstSink + entry.Column, Whole(entry.Cost));

    /// <summary>Lists the arcs that are cheapest under guessed duals, and fills them greedily for a first basis.</summary>
    private void Start(CostRows costs, double reach)
    {
        for (int node = 1; node < PointNodes; node++)
        {
            _tree.Add(node < FirstSink, Weight(node), Units);
            _sideArcs.Add(node < FirstSink ? new Arc(node, Root, Units) : new Arc(Root, node, Units));
        }

        double[] duals = GuessSinkDuals(costs, reach);
        var pricing = new Pricing(duals, Math.Min(FirstArcs, 1 + sinks.Count / 4), double.MaxValue);
        List<double> reduced = [];
        for (int i = 0; i < sources.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<double> row = costs.Row(sources[i]);
            ReadOnlySpan<Pricing.Entry> best = pricing.Scan(i, row, Pricing.RowDual(row, duals));
            for (int k = 0; k < best.Length; k++)
            {
                // A source's best arc is the more urgent, the worse its second best is (Vogel's rule).
                _shortlist.Add(ArcOf(best[k]));
                reduced.Add(k == 0 && best.Length > 1 ? -best[1].Reduced : best[k].Reduced);
            }
        }

        foreach (Pricing.Entry entry in pricing.ColumnEntries)
        {
            _shortlist.Add(ArcOf(entry));
            reduced.Add(entry.Reduced);
        }

        Arc[] arcs = _shortlist.Arcs.ToArray();
        Array.Sort(reduced.ToArray(), arcs);
        Array.ForEach(arcs, Fill);
        _tree.Rebuild();
    }

    /// <summary>If both ends still trade with the root, moves all that it can and hangs the exhausted end under the other.</summary>
    private void Fill(Arc arc)
    {
        ref Node source = ref _tree[arc.From], sink = ref _tree[arc.To];
        if (source.Parent != Root || sink.Parent != Root || source.Flow.Value == 0 || arc.Cost >= 2 * Units)
        {
            return;
        }

        // On a tie the source stays at the root, since an arc without flow must point that way.
        if (source.Flow < sink.Flow)
        {
            (sink.Flow, source.Parent, source.Cost) = (sink.Flow - source.Flow, arc.To, arc.Cost);
        }
        else
        {
            (source.Flow, sink.Parent, sink.Cost) = (source.Flow - sink.Flow, arc.From, arc.Cost);
        }
    }

    /// <summary>The multiscale start: solves for thinned samples, and extends their duals to every sink by the c-transform.</summary>
    private double[] GuessSinkDuals(CostRows costs, double reach)
    {
        double[] duals = new double[costs.PaddedCount];
        if (sources.Count <= Coarsest || double.IsInfinity(order))
        {
            return duals;
        }

        PointSet few = sources.Thinned(sources.Count / Thinning);
        var coarse = new PartialTransport(few, sinks.Thinned(sources.Count / Thinning), norm, order, cancellation);
        coarse.Solve(reach, null);
        duals.AsSpan(0, sinks.Count).Fill(double.MaxValue);
        for (int i = 0; i < few.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Pricing.LowerColumnDuals(costs.Row(few[i]), (double)coarse._tree.Potentials[1 + i] / Units, duals);
        }

        return duals;
    }

    private void Recost(CostRows costs)
    {
        long Cost(int source, int sink, long old) => source is Root || sink is Root || Math.Max(source, sink) >= PointNodes
            ? old
            : Whole(costs.Of(sources[source - 1], sinks[sink - FirstSink]));

        foreach (ref Arc arc in _shortlist.Arcs)
        {
            arc = arc with { Cost = Cost(arc.From, arc.To, arc.Cost) };
        }

        for (int node = 1; node < PointNodes; node++)
        {
            ref Node link = ref _tree[node];
            link.Cost = link.IsSource ? Cost(node, link.Parent, link.Cost) : Cost(link.Parent, node, link.Cost);
        }

        _tree.Rebuild();
    }

    /// <summary>Prices every arc, lists the best of those with a negative reduced cost, and returns their number.</summary>
    private int Price(CostRows costs)
    {
        int before = _shortlist.Count;
        void Offer(Arc arc)
        {
            if (_tree.ReducedCost(arc) < 0)
            {
                _shortlist.Add(arc);
            }
        }

        double[] duals = new double[costs.PaddedCount];
        for (int j = 0; j < sinks.Count; j++)
        {
            duals[j] = -(double)_tree.Potentials[FirstSink + j] / Units;
        }

        var pricing = new Pricing(duals, Math.Min(LaterArcs, 1 + sinks.Count / 4), -Tolerance);
        for (int i = 0; i < sources.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (Pricing.Entry entry in pricing.Scan(i, costs.Row(sources[i]), (double)_tree.Potentials[1 + i] / Units))
            {
                Offer(ArcOf(entry));
            }
        }

        foreach (Pricing.Entry entry in pricing.ColumnEntries)
        {
            Offer(ArcOf(entry));
        }

        _sideArcs.ForEach(Offer);
        return _shortlist.Count - before;
    }
}
