using System.Numerics;
using NwDroEngine.Tuning;

namespace NwDroEngine.Forecasting;

/// <summary>What fitting chose for a mixture. With the rows, it determines the model.</summary>
/// <param name="HasPosition">Whether a row's position counts as a covariate.</param>
/// <param name="HasRoots">Whether the ridge is also fitted to the outcomes' square roots.</param>
/// <param name="Terms">The ridge's features and penalties, or null for a constant.</param>
/// <param name="Bins">Those of each feature of the trees.</param>
/// <param name="OutcomeTrees">Grown on the outcomes.</param>
/// <param name="ResidualTrees">Grown on the ridge's residuals. With none, the ridge stands alone under equal weights.</param>
/// <param name="Seed">That of the bags.</param>
/// <param name="Persistence">That of the ridge's errors, or null to take them as independent.</param>
internal sealed record MixtureSettings(
    bool HasPosition,
    bool HasRoots,
    RidgeTerms? Terms,
    Bins[] Bins,
    Tree[] OutcomeTrees,
    Tree[] ResidualTrees,
    int Seed,
    Persistence? Persistence);

/// <summary>A mixture of three estimates of the conditional distribution, which go wrong in different ways.</summary>
/// <remarks>
/// <list type="number">
/// <item>The outcomes as they were, under a forest that was grown on them. It sees interactions, and cannot leave the past's range.</item>
/// <item>The outcomes shifted by a ridge regression, under a forest grown on its residuals. It follows smooth effects, trends
/// and the latest level.</item>
/// <item>The outcomes shifted by the first forest's mean, under the second's weights. It draws on many more rows than the first.</item>
/// </list>
/// Nothing in it depends on the costs, so its quantiles cannot cross.
/// </remarks>
internal sealed class MixtureModel : ConditionalModel
{
    private const int Members = 3;

    /// <summary>
    /// The shares of the two shifted members. Rows in no order give all three the same. In time order the unshifted outcomes get more,
    /// since they suffer least when a fitted effect does not last.
    /// </summary>
    private static readonly (double Ridge, double Forest) EqualShares = (1.0 / Members, 1.0 / Members), SharesInTime = (0.3, 0.25);

    /// <summary>
    /// Where one outcome holds the first of these shares of the unshifted weight, as zero does on a closed day, the shifted members begin
    /// to give way, since a shift would smear it. At the second they are gone.
    /// </summary>
    private const double CommonShare = 0.5, SoleShare = 0.9;

    /// <summary>A shorter history cannot afford the larger leaves.</summary>
    private const double AmpleRows = 500;

    /// <summary>A leaf of this many equal outcomes is a sign that some outcome recurs.</summary>
    private const int UniformLeaf = 4;

    /// <summary>
    /// The least leaf where the ridge explains everything, and where it explains nothing. Noise calls for larger leaves, and so do
    /// residuals, which hold less signal.
    /// </summary>
    private static readonly (int Clear, int Noisy) OutcomeLeaves = (2, 10), ResidualLeaves = (5, 19);

    private readonly History _design;
    private readonly RidgeMean _ridge;
    private readonly FeatureTable _table;
    private readonly ConstantGroups _groups;
    private readonly Forest _onOutcomes;
    private readonly Forest _onResiduals;
    private readonly Residuals _byRidge;
    private readonly Residuals? _byForest;
    private readonly ForestMean? _forestMean;

    /// <summary>Fits everything.</summary>
    public MixtureModel(History history, ForestPlan plan)
        : base(history)
    {
        int d = history.Dimension;
        _design = FeatureTable.Design(history, FeatureTable.WantsPosition(history));
        _ridge = RidgeMean.Fit(_design, plan.Monitor.Cancellation);
        _table = new FeatureTable(_design, _ridge.Features(), null);
        _groups = new ConstantGroups(history, _table);
        _byRidge = ResidualsOf(_ridge, _ridge.HasRoots);
        var bags = new Bags(history, plan.Seed);
        double noise = Math.Pow(RidgeUnexplained(), 2) * Math.Min(1, history.Count / AmpleRows);

        // Trees that split on the ridge's fit repeat its mistakes, so half of those on the outcomes do not see it.
        Vector4[][] outcomes = Targets.Of(_ridge.Values(false), d, marksTails: false);
        Vector4[][] residuals = Targets.Of(_byRidge.Standard, d, marksTails: true);
        _onOutcomes = Forest.Grow(_table, outcomes, bags, Between(OutcomeLeaves, noise), plan, sharedFeatures: _design.CovariateCount);
        _onResiduals = Forest.Grow(_table, residuals, bags, Between(ResidualLeaves, noise), plan);
        _forestMean = new ForestMean(_onOutcomes, bags, history);
        _byForest = new Residuals(history.Outcomes, _forestMean.OutOfBag, d, areRoots: false);
        Settings = new(
            _design != history, _ridge.HasRoots, _ridge.Regression?.Terms, _table.Bins, _onOutcomes.Trees, _onResiduals.Trees, plan.Seed,
            history.IsTimeOrdered ? Persistence.Of(_byRidge.Standard, d) : null);
        Settings.Persistence?.MoveToLatestLevel(_byRidge.Standard, d);
    }

    /// <summary>Refits the ridge's coefficients and refills the leaves, but grows no tree.</summary>
    public MixtureModel(History history, MixtureSettings settings)
        : base(history)
    {
        Settings = settings;
        _design = FeatureTable.Design(history, settings.HasPosition);
        _ridge = RidgeMean.Refit(_design, settings.HasRoots, settings.Terms);
        _table = new FeatureTable(_design, _ridge.Features(), settings.Bins);
        _groups = new ConstantGroups(history, _table);
        _byRidge = ResidualsOf(_ridge, _ridge.HasRoots && !IsRidgeAlone);
        settings.Persistence?.MoveToLatestLevel(_byRidge.Standard, history.Dimension);
        (_onOutcomes, _onResiduals) = (new Forest(settings.OutcomeTrees, _table), new Forest(settings.ResidualTrees, _table));
        if (!IsRidgeAlone)
        {
            _forestMean = new ForestMean(_onOutcomes, new Bags(history, settings.Seed), history);
            _byForest = new Residuals(history.Outcomes, _forestMean.OutOfBag, history.Dimension, areRoots: false);
        }
    }

    private MixtureModel(MixtureModel whole, bool keepsForest)
        : base(whole.History)
    {
        (_design, _ridge, _table, _groups) = (whole._design, whole._ridge, whole._table, whole._groups);
        _byRidge = ResidualsOf(_ridge, ofRoots: false);
        _onResiduals = new Forest([], _table);
        _onOutcomes = keepsForest ? whole._onOutcomes : _onResiduals;
        Settings = whole.Settings with { OutcomeTrees = _onOutcomes.Trees, ResidualTrees = [] };
        Settings.Persistence?.MoveToLatestLevel(_byRidge.Standard, History.Dimension);
    }

    public MixtureSettings Settings { get; }

    public override Conditioning Method => Conditioning.Mixture;

    public override Shift Shift => IsRidgeAlone && Settings.Terms is null ? Shift.None : Shift.Curved;

    private bool IsRidgeAlone => Settings.ResidualTrees.Length == 0;

    /// <summary>
    /// The ridge with equal weights. The forest on the outcomes stays if some outcome recurs, to take over where all similar rows share it.
    /// </summary>
    public MixtureModel RidgeAlone() => new(this, keepsForest: HasUniformLeaf());

    /// <summary>The share of the outcomes' variance that the ridge leaves unexplained, from 0 to 1.</summary>
    public double RidgeUnexplained() => Unexplained(_ridge.LeftOut(ofRoots: false));

    /// <summary>The same for the forest on the outcomes.</summary>
    public double ForestUnexplained() => _forestMean is null ? 1 : Unexplained(_forestMean.OutOfBag);

    public override string Describe() => IsRidgeAlone
        ? "equal, as forests did no better than a regression"
        : $"a mixture of a regression and two forests of {Require.Text(Settings.OutcomeTrees.Length)} trees";

    public override bool Uses(int covariate) =>
        _ridge.Regression?.Uses(covariate) == true || _onOutcomes.Uses(covariate) || _onResiduals.Uses(covariate) ||
            _groups.Uses(covariate);

    public override ConditionalModel MovedTo(History rows) => new MixtureModel(rows, Settings);

    public override RawForecast Given(ReadOnlySpan<double> point, Query? query, Scratch scratch)
    {
        int n = History.Count, d = History.Dimension;
        double[] extended = FeatureTable.Extend(point, _design), ridgeMeans = new double[_ridge.Width], forestMeans = new double[d];
        double leverage = _ridge.Predict(extended, ridgeMeans), widening = Settings.Persistence?.Widening(leverage) ?? 1;
        byte[] bins = _table.BinsOf(extended, ridgeMeans);
        double[] weights = scratch.Weights(n);
        if (_groups.TryWeigh(bins, weights))
        {
            return new RawForecast(History.AsRecorded(weights));
        }

        QuantileMapping mix = scratch.Mapping;
        mix.Reserve(n, Members);
        double[] points = scratch.Points(n * d);
        Span<double> ofShifted = mix.Other.AsSpan(0, n);
        Span<int> leaves = stackalloc int[Bags.MostTrees];
        _onOutcomes.Locate(bins, leaves);
        _onOutcomes.Weigh(leaves, weights);
        _forestMean?.Predict(leaves, forestMeans);
        _onResiduals.Locate(bins, leaves);
        _onResiduals.Weigh(leaves, ofShifted);

        double keeps = Math.Clamp((SoleShare - ShareOfCommonest(weights)) / (SoleShare - CommonShare), 0, 1);
        (double Ridge, double Forest) shares = IsRidgeAlone ? (1, 0) : Settings.Persistence is null ? EqualShares : SharesInTime;
        (double ridgeShare, double forestShare) = (keeps * shares.Ridge, keeps * shares.Forest);
        int count = Gather(mix, weights, ofShifted, ridgeShare, forestShare);
        ReadOnlySpan<int> rows = mix.Rows.AsSpan(0, count);
        ReadOnlySpan<double> outcomes = History.Outcomes;
        outcomes.CopyTo(points);
        for (int k = 0; k < d && keeps > 0; k++)
        {
            _byRidge.Shift(k, ridgeMeans[_ridge.HasRoots && !IsRidgeAlone ? d + k : k], widening, rows, mix.Points);
            bool isMixed = ridgeShare < 1;
            for (int i = 0; i < count; i++)
            {
                (mix.Points[count + i], points[rows[i] * d + k]) = (outcomes[rows[i] * d + k], mix.Points[i]);
            }

            _byForest?.Shift(k, forestMeans[k], 1, rows, mix.Points.AsSpan(2 * count));
            if (isMixed)
            {
                mix.Map(count, IsRidgeAlone ? 2 : Members, weights, points.AsSpan(k), d);
            }
        }

        return new RawForecast(WeightedSample.Wrap(points, 0, d, weights), ridgeShare * leverage, points);
    }

    private static int Between((int Clear, int Noisy) leaves, double noise) =>
        (int)Math.Round(leaves.Clear + noise * (leaves.Noisy - leaves.Clear));

    /// <summary>Lists the rows that have weight, with each member's part of it, and turns the unshifted weights into the totals.</summary>
    private static int Gather(QuantileMapping mix, double[] weights, ReadOnlySpan<double> ofShifted, double ridgeShare, double forestShare)
    {
        double shifted = ridgeShare + forestShare, unshifted = 1 - shifted;
        int[] rows = mix.Rows;
        int count = 0;
        for (int row = 0; row < weights.Length; row++)
        {
            rows[count] = row;
            count += unshifted * weights[row] + shifted * ofShifted[row] > 0 ? 1 : 0;
        }

        double[] parts = mix.Weights;
        for (int i = 0; i < count; i++)
        {
            int row = rows[i];
            (parts[i], parts[count + i], parts[2 * count + i]) =
                (ridgeShare * ofShifted[row], unshifted * weights[row], forestShare * ofShifted[row]);
        }

        for (int row = 0; row < weights.Length; row++)
        {
            weights[row] = unshifted * weights[row] + shifted * ofShifted[row];
        }

        return count;
    }

    /// <summary>The mean over the outcomes, given estimates that each left their own row out.</summary>
    private double Unexplained(double[] means) => Enumerable.Range(0, History.Dimension).Average(k =>
    {
        double[] column = History.OutcomeColumn(k);
        var outcome = new Weighting.ColumnSummary(column);
        IEnumerable<double> errors = column.Select((value, row) => (value - means[row * History.Dimension + k]) / outcome.Deviation);
        return outcome.IsConstant ? 1 : Math.Min(1, errors.Average(error => error * error));
    });

    private Residuals ResidualsOf(RidgeMean ridge, bool ofRoots) =>
        new(ridge.Values(ofRoots), ridge.LeftOut(ofRoots), History.Dimension, ofRoots);

    /// <summary>
    /// The weight of the commonest outcome if it has over half, by Boyer and Moore's majority vote; otherwise at most half.
    /// </summary>
    private double ShareOfCommonest(double[] weights)
    {
        int leader = 0;
        double lead = 0, share = 0;
        for (int row = 0; row < weights.Length && _onOutcomes.Trees.Length > 0; row++)
        {
            if (weights[row] > 0)
            {
                lead += History.SameOutcome(row, leader) ? weights[row] : -weights[row];
                (leader, lead) = lead < 0 ? (row, -lead) : (leader, lead);
            }
        }

        for (int row = 0; row < weights.Length && lead > 0; row++)
        {
            share += weights[row] > 0 && History.SameOutcome(row, leader) ? weights[row] : 0;
        }

        return share;
    }

    /// <summary>Whether any leaf of the forest on the outcomes holds a single outcome.</summary>
    private bool HasUniformLeaf()
    {
        for (int t = 0; t < _onOutcomes.Trees.Length; t++)
        {
            for (int leaf = 0; leaf < _onOutcomes.Trees[t].LeafCount; leaf++)
            {
                ReadOnlySpan<int> rows = _onOutcomes.Leaf(t, leaf);
                int same = 1;
                while (same < rows.Length && History.SameOutcome(rows[same], rows[0]))
                {
                    same++;
                }

                if (same == rows.Length && same >= UniformLeaf)
                {
                    return true;
                }
            }
        }

        return false;
    }
}
