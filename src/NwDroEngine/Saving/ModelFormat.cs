using NwDroEngine.Forecasting;
using NwDroEngine.Tuning;

namespace NwDroEngine.Saving;

/// <summary>
/// A fitted model in a saved rule. Only its settings are written: bandwidths, penalties and splits. Coefficients and leaves follow from
/// those and the history, just as they do when rows are appended.
/// </summary>
internal static class ModelFormat
{
    public static void Write(RuleWriter writer, ConditionalModel model)
    {
        MethodFormat.WriteConditioning(writer, model.Method);
        switch (model)
        {
            case KernelModel kernel:
                writer.Flag(kernel.IsTuned);
                WriteTerms(writer, kernel.Regression?.Terms);
                break;
            case ForestModel forest:
                writer.Flag(forest.HasPosition);
                WriteBins(writer, forest.Table.Bins);
                WriteTrees(writer, forest.Forest.Trees, forest.Table.Bins);
                break;
            case MixtureModel { Settings: var settings }:
                writer.Flag(settings.HasPosition);
                writer.Flag(settings.HasRoots);
                WriteTerms(writer, settings.Terms);
                WriteBins(writer, settings.Bins);
                WriteTrees(writer, settings.OutcomeTrees, settings.Bins);
                WriteTrees(writer, settings.ResidualTrees, settings.Bins);
                writer.Word(settings.Seed);
                writer.Numbers(settings.Persistence is { } persistence ? [persistence.HalfLife, persistence.Redundancy] : []);
                break;
            default:
                double[] probe = Probe(model);
                writer.Numbers(MethodFormat.Agree(probe, Probe(model.MovedTo(model.History))) ? probe : throw new InvalidOperationException(
                    "The rule cannot be saved: its conditioning gives another sample each time that it is fitted to the same rows, " +
                    "and loading fits it again. Seed any randomness in it."));
                break;
        }
    }

    /// <summary>Reads the settings, and fits them to the history's ordinary rows.</summary>
    public static ConditionalModel Read(RuleReader reader, History rows, RuleLoadOptions loading)
    {
        Conditioning method = MethodFormat.ReadConditioning(reader, loading);
        if (method is Kernel kernel)
        {
            bool isTuned = reader.Flag();
            return new KernelModel(rows, kernel, ReadTerms(reader, rows, false) is { } shift ? new Regression(rows, shift) : null, isTuned);
        }

        if (method is not ForestConditioning)
        {
            var own = new CallerModel(method, rows, CancellationToken.None);
            return MethodFormat.Agree(reader.Numbers(), Probe(own)) ? own : throw MethodFormat.NotTheSame("conditioning");
        }

        bool hasPosition = reader.Flag();
        int features = rows.CovariateCount + (hasPosition ? 1 : 0);
        if (method == Conditioning.Forest)
        {
            Bins[] own = ReadBins(reader, features);
            return new ForestModel(rows, hasPosition, own, ReadTrees(reader, own, rows));
        }

        bool hasRoots = reader.Flag();
        RidgeTerms? terms = ReadTerms(reader, rows, hasPosition);
        Bins[] bins = ReadBins(reader, features + RidgeMean.FeatureCount(rows.Dimension, terms is not null));
        (Tree[] onOutcomes, Tree[] onResiduals) = (ReadTrees(reader, bins, rows), ReadTrees(reader, bins, rows));
        int seed = (int)reader.Word();
        return new MixtureModel(
            rows, new MixtureSettings(hasPosition, hasRoots, terms, bins, onOutcomes, onResiduals, seed, ReadPersistence(reader)));
    }

    private static Persistence? ReadPersistence(RuleReader reader)
    {
        double[] numbers = reader.Format > 1 ? reader.Numbers() : [];
        RuleReader.Check(
            numbers.Length is 0 or 2 && Array.TrueForAll(numbers, number => number is >= 1 and <= int.MaxValue),
            "the persistence of its errors is malformed");
        return numbers.Length == 0 ? null : new Persistence(numbers[0], numbers[1]);
    }

    /// <summary>
    /// The mean and mean size of the sample's points at the first, middle and last rows, which tell one conditioning from another.
    /// </summary>
    private static double[] Probe(ConditionalModel model)
    {
        var sums = new List<double>();
        foreach (int row in (int[])[0, model.History.Count / 2, model.History.Count - 1])
        {
            WeightedSample sample = model.Given(model.History.Encoded(row), null, new Scratch()).Sample;
            double[] terms =
                [.. sample.Points.ToArray().Select((value, at) => value * sample.Weights[at / sample.Dimension] / sample.Dimension)];
            sums.AddRange([terms.Sum(), terms.Sum(term => Math.Abs(term))]);
        }

        return [.. sums];
    }

    private static void WriteTerms(RuleWriter writer, RidgeTerms? terms)
    {
        writer.Byte((int)(terms?.Shift ?? Shift.None));
        if (terms is not null)
        {
            writer.List(terms.Groups, group =>
            {
                writer.Count(group.Covariate);
                writer.Byte((int)group.Kind);
                writer.Numbers(group.Parameters);
            });
            writer.Numbers(terms.Penalties);
        }
    }

    private static RidgeTerms? ReadTerms(RuleReader reader, History rows, bool hasPosition)
    {
        var shift = (Shift)reader.Byte(1 + (int)Shift.Curved);
        if (shift == Shift.None)
        {
            return null;
        }

        Basis[] groups = reader.List(() =>
            Basis.Of(reader.Below(rows.CovariateCount + (hasPosition ? 1 : 0)), (BasisKind)reader.Byte(1 + (int)BasisKind.Bends),
                reader.Numbers()) ??
            throw RuleReader.Damaged("a term of its regression is malformed"));
        double[] penalties = reader.Numbers();
        RuleReader.Check(
            groups.Length > 0 && penalties.Length == groups.Length && Array.TrueForAll(penalties, penalty => penalty > 0) &&
                groups.Select(group => (group.Covariate, group.Kind)).Distinct().Count() == groups.Length,
            "its regression is malformed");

        // The normal equations, their factor and its inverse, then the moments and the coefficients.
        double size = groups.Sum(group => (double)group.Size);
        reader.Charge(sizeof(double) * size * (3 * size + 4.0 * rows.Dimension));
        return new RidgeTerms(shift, [.. groups], penalties);
    }

    private static void WriteBins(RuleWriter writer, Bins[] bins) => writer.List(bins, each =>
    {
        writer.Flag(each.IsLabel);
        writer.Numbers(each.Edges);
    });

    private static Bins[] ReadBins(RuleReader reader, int features)
    {
        Bins[] bins = reader.List(() => new Bins(reader.Flag(), reader.Ascending()));
        RuleReader.Check(
            bins.Length == features && Array.TrueForAll(bins, each => each.Edges.Length < Bins.Most), "its bins do not fit its covariates");
        return bins;
    }

    private static void WriteTrees(RuleWriter writer, Tree[] trees, Bins[] bins) => writer.List(trees, tree =>
    {
        foreach (Node node in tree.Nodes)
        {
            writer.Count(node.Feature + 1);
            if (node.Feature >= 0 && bins[node.Feature].IsLabel)
            {
                writer.Word((long)node.Left);
            }
            else if (node.Feature >= 0)
            {
                writer.Byte(System.Numerics.BitOperations.TrailingZeroCount(~node.Left));
            }
        }
    });

    private static Tree[] ReadTrees(RuleReader reader, Bins[] bins, History rows)
    {
        var nodes = new List<Node>();
        int leaves = 0;
        void ReadNode(int depth)
        {
            int feature = reader.Below(bins.Length + 1) - 1, at = nodes.Count;
            nodes.Add(new Node(0, -1, leaves));
            if (feature < 0)
            {
                leaves++;
                return;
            }

            RuleReader.Check(depth < Tree.MostDepth, "a tree is too deep");
            ulong left = bins[feature].IsLabel ? (ulong)reader.Word() : (1UL << reader.Byte(Bins.Most)) - 1;
            ReadNode(depth + 1);
            nodes[at] = new Node(left, feature, nodes.Count);
            ReadNode(depth + 1);
        }

        var trees = new Tree[reader.Below(Bags.MostTrees + 1)];
        for (int t = 0; t < trees.Length; t++)
        {
            nodes.Clear();
            leaves = 0;
            ReadNode(0);

            // The nodes, the rows in order of leaf, and the leaves' means.
            reader.Charge(16.0 * nodes.Count + (double)sizeof(int) * rows.Count + (double)sizeof(double) * leaves * rows.Dimension);
            trees[t] = new Tree([.. nodes]);
        }

        return trees;
    }
}
