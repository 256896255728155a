using NwDroEngine.Forecasting;
using NwDroEngine.Lp;
using NwDroEngine.Tuning;

namespace NwDroEngine.Saving;

/// <summary>The options, conditionings and radius rules in a saved rule.</summary>
internal static class MethodFormat
{
    private const int OfKernel = 0, OfForest = 1, OfMixture = 2, OfCaller = 3;
    private const int Scheduled = 0, Root = 1, Resampled = 2, Calibrated = 3;

    /// <summary>A caller's function cannot be saved, but its values can, to tell it from another.</summary>
    private static readonly double[] ProbeDistances = [0, 0.1, 0.37, 0.73, 0.99, 1.41, 2.9];

    public static void WriteOptions(RuleWriter writer, FitOptions options)
    {
        if (writer.Has(options.NamedMethod))
        {
            WriteConditioning(writer, options.NamedMethod);
        }

        writer.Byte(options.Shift is { } shift ? 1 + (int)shift : 0);
        writer.Flag(options.AlwaysTuneShift);
        if (writer.Has(options.Radius))
        {
            WriteRadius(writer, options.Radius);
        }

        writer.Number(options.Order);
        writer.Byte((int)options.Norm);
        writer.Count(options.Gap);
        writer.Word(options.Seed);
        SolverOptions solver = options.Solver;
        writer.Number(solver.Tolerance);
        writer.Count(solver.IterationLimit);
        writer.Flag(solver.Presolve);
        writer.Byte((int)solver.Backend);
        writer.Word(solver.TimeLimit?.Ticks ?? -1);
        writer.Word(solver.MemoryLimit ?? -1);
    }

    public static FitOptions ReadOptions(RuleReader reader, RuleLoadOptions loading)
    {
        Conditioning? method = reader.Flag() ? ReadConditioning(reader, loading) : null;
        return (method is Kernel kernel ? new FitOptions { Kernel = kernel } : new FitOptions { Conditioning = method }) with
        {
            Shift = reader.Byte(2 + (int)Shift.Curved) is > 0 and var shift ? (Shift)(shift - 1) : null,
            AlwaysTuneShift = reader.Flag(),
            Radius = reader.Flag() ? ReadRadius(reader) : null,
            Order = reader.Limit(),
            Norm = (GroundNorm)reader.Byte(1 + (int)GroundNorm.LInfinity),
            Gap = reader.Below(long.MaxValue),
            Seed = (int)reader.Word(),
            Solver = new SolverOptions
            {
                Tolerance = reader.Number(),
                IterationLimit = reader.Below(long.MaxValue),
                Presolve = reader.Flag(),
                Backend = (Backend)reader.Byte(1 + (int)Backend.Scenario),
                TimeLimit = reader.Word() is >= 0 and var ticks ? TimeSpan.FromTicks(ticks) : null,
                MemoryLimit = reader.Word() is >= 0 and var bytes ? bytes : null,
                Threads = loading.Threads,
            },
        };
    }

    public static void WriteConditioning(RuleWriter writer, Conditioning method)
    {
        writer.Byte(
            method is Kernel ? OfKernel : method == Conditioning.Forest ? OfForest : method == Conditioning.Mixture ? OfMixture : OfCaller);
        if (method is Kernel kernel)
        {
            writer.Byte((int)kernel.Shape);
            writer.Numbers(kernel.Bandwidths);
            writer.Count(kernel.Neighbors);
            writer.Byte((int)kernel.Scaling);
            writer.Number(kernel.HalfLife);
            writer.Numbers(Probe(kernel.Profile));
        }
    }

    public static Conditioning ReadConditioning(RuleReader reader, RuleLoadOptions loading) => reader.Byte(OfCaller + 1) switch
    {
        OfKernel => ReadKernel(reader, loading),
        OfForest => Conditioning.Forest,
        OfMixture => Conditioning.Mixture,
        _ => loading.Conditioning is { } own and not (Kernel or ForestConditioning) ? own : throw NotHandedBack("conditioning"),
    };

    public static void WriteRadius(RuleWriter writer, RadiusRule rule)
    {
        writer.Byte((int)rule.Kind);
        writer.Number(rule.Value);
    }

    public static RadiusRule ReadRadius(RuleReader reader) =>
        ((RadiusRule.Form)reader.Byte(1 + (int)RadiusRule.Form.Confidence), reader.Number()) switch
        {
            (RadiusRule.Form.Fixed, var value) => RadiusRule.Fixed(value),
            (RadiusRule.Form.OverN, var value) => RadiusRule.OverN(value),
            (RadiusRule.Form.OverSqrtN, var value) => RadiusRule.OverSqrtN(value),
            (RadiusRule.Form.TimesRootOfN, var value) => RadiusRule.TimesRootOfN(value),
            (RadiusRule.Form.Auto, _) => RadiusRule.Auto,
            (_, var value) => RadiusRule.Confidence(value),
        };

    public static void WriteSizer(RuleWriter writer, Sizer sizer)
    {
        void Write(int kind, params double[] values)
        {
            writer.Byte(kind);
            Array.ForEach(values, writer.Number);
        }

        switch (sizer)
        {
            case RootSizer root:
                Write(Root, root.Factor);
                break;
            case ConfidenceSizer { Rule: ResampledMargin margin, Fallback.Factor: var factor }:
                Write(Resampled, margin.PooledSpread, margin.TypicalSize, margin.Optimism, margin.Error, margin.Trials, factor);
                break;
            case ConfidenceSizer { Rule: CalibratedMargin margin, Fallback.Factor: var factor }:
                Write(Calibrated, margin.Unit, margin.Shape, margin.Optimism, margin.Error, margin.Quantile, margin.Drift, factor);
                break;
            default:
                Write(Scheduled);
                break;
        }
    }

    public static Sizer ReadSizer(RuleReader reader, RadiusRule rule)
    {
        double Size() => reader.NonNegative();
        double Drift() => reader.Format > 1 ? Size() : Size() > 0 ? CalibratedMargin.UsualDrift : 0;

        int kind = reader.Byte(Calibrated + 1);
        RuleReader.Check(rule.NeedsValidation == (kind != Scheduled), "its radius does not fit its rule");
        return kind switch
        {
            Scheduled => new ScheduledSizer(rule),
            Root => new RootSizer(Size()),
            Resampled => new ConfidenceSizer(
                new ResampledMargin(Size(), Size(), Size(), reader.Number(), Require.Positive(Size(), "number of trials")),
                new RootSizer(Size())),
            _ => new ConfidenceSizer(
                new CalibratedMargin(Size(), Size(), reader.Number(), Size(), reader.Number(), Drift()), new RootSizer(Size())),
        };
    }

    /// <summary>Whether two runs of a caller's code agree, to within what another runtime's rounding could change.</summary>
    public static bool Agree(double[] saved, double[] found)
    {
        double scale = saved.Length == 0 ? 0 : saved.Max(value => Math.Abs(value));
        return saved.Length == found.Length && saved.Select((value, i) => Math.Abs(value - found[i]) <= 1e-9 * scale).All(agrees => agrees);
    }

    public static InvalidDataException NotTheSame(string thing) => new(
        $"The {thing} in RuleLoadOptions.Conditioning gives other weights than the one that the rule was saved with.");

    private static InvalidDataException NotHandedBack(string thing) => new(
        $"The rule was saved with a program's own {thing}, which is code and is not in the file. " +
        "That program must hand it back in RuleLoadOptions.Conditioning.");

    /// <summary>A profile need not be finite where no row lies, as 1/u is not at 0.</summary>
    private static double[] Probe(Func<double, double>? profile) =>
        profile is null
            ? []
            : Array.ConvertAll(ProbeDistances, distance => profile(distance) is var weight && double.IsFinite(weight) ? weight : 0);

    private static Kernel ReadKernel(RuleReader reader, RuleLoadOptions loading)
    {
        var shape = (KernelShape)reader.Byte(1 + (int)KernelShape.Custom);
        double[] bandwidths = reader.List(reader.Limit, sizeof(double));
        (int neighbors, var scaling, double halfLife) =
            (reader.Below(long.MaxValue), (Scaling)reader.Byte(1 + (int)Scaling.None), reader.Limit());
        RuleReader.Check(
            Array.TrueForAll(bandwidths, width => width > 0) &&
                (neighbors > 0) == (shape == KernelShape.NearestNeighbors && bandwidths.Length > 0),
            "its kernel is malformed");
        Func<double, double>? profile =
            shape == KernelShape.Custom ? (loading.Conditioning as Kernel)?.Profile ?? throw NotHandedBack("kernel") : null;
        var kernel = Agree(reader.Numbers(), Probe(profile))
            ? new Kernel(shape, bandwidths, neighbors, scaling, profile)
            : throw NotTheSame("kernel");
        return double.IsPositiveInfinity(halfLife) ? kernel : kernel.WithHalfLife(halfLife);
    }
}
