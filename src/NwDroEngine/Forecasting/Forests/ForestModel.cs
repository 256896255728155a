using NwDroEngine.Tuning;

namespace NwDroEngine.Forecasting;

/// <summary>The outcomes as they were, under the weights of a forest that was grown to predict them.</summary>
internal sealed class ForestModel : ConditionalModel
{
    /// <summary>Of a half-sample, so a leaf holds at least about six rows in all.</summary>
    private const int LeastLeaf = 3;

    private readonly History _design;
    private readonly ConstantGroups _groups;

    /// <summary>Puts rows into trees that were grown before.</summary>
    public ForestModel(History history, bool hasPosition, Bins[] bins, Tree[] trees)
        : base(history)
    {
        _design = FeatureTable.Design(history, hasPosition);
        Table = new FeatureTable(_design, [], bins);
        _groups = new ConstantGroups(history, Table);
        Forest = new Forest(trees, Table);
    }

    /// <summary>Grows the trees.</summary>
    public ForestModel(History history, ForestPlan plan)
        : base(history)
    {
        _design = FeatureTable.Design(history, FeatureTable.WantsPosition(history));
        Table = new FeatureTable(_design, [], null);
        _groups = new ConstantGroups(history, Table);
        Forest = Forest.Grow(Table, Targets.Of(history.Outcomes.ToArray(), history.Dimension, marksTails: false),
            new Bags(history, plan.Seed), LeastLeaf, plan);
    }

    public FeatureTable Table { get; }

    public Forest Forest { get; }

    public bool HasPosition => _design.CovariateCount > History.CovariateCount;

    public override Conditioning Method => Conditioning.Forest;

    public override string Describe() => $"a forest of {Require.Text(Forest.Trees.Length)} trees";

    public override bool Uses(int covariate) => Forest.Uses(covariate) || _groups.Uses(covariate);

    public override ConditionalModel MovedTo(History rows) => new ForestModel(rows, HasPosition, Table.Bins, Forest.Trees);

    public override RawForecast Given(ReadOnlySpan<double> point, Query? query, Scratch scratch)
    {
        double[] weights = scratch.Weights(History.Count);
        byte[] bins = Table.BinsOf(FeatureTable.Extend(point, _design), []);
        if (!_groups.TryWeigh(bins, weights))
        {
            Span<int> leaves = stackalloc int[Bags.MostTrees];
            Forest.Locate(bins, leaves);
            Forest.Weigh(leaves, weights);
        }

        return new RawForecast(History.AsRecorded(weights));
    }
}
