using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Problems;

/// <summary>Turns the options for weights and ball into the library's.</summary>
internal static class FitSetup
{
    /// <summary>Everything but the radius.</summary>
    public static FitOptions Read(Run run, Training training, SeriesJob job) => UsageException.Guard(() =>
    {
        Arguments arguments = run.Arguments;
        var options = new FitOptions
        {
            Order = arguments.Number(Options.Order, 1),
            Norm = Norm(arguments),
            Gap = training.Gap,
            Seed = arguments.Integer(Options.Seed, int.MinValue, 0),
            Solver = run.SolverOptions() with { Threads = job.Threads },
        };
        string[] covariates = new string[training.History.Covariates.Count];
        for (int index = 0; index < covariates.Length; index++)
        {
            covariates[index] = training.History.Covariates[index].Name;
        }

        Scaling scaling = arguments.Choice(Options.Scale) == "none" ? Scaling.None : Scaling.Standard;
        bool shapesKernel = arguments.Has(Options.Bandwidth) || arguments.Has(Options.Shift) || arguments.Has(Options.HalfLife);
        if (arguments.Choice(Options.Kernel) == "forest")
        {
            const string Clash = "a forest has no --bandwidth, --shift or --half-life. Leave them out, or choose a kernel.";
            return shapesKernel ? throw Options.Kernel.Error(Clash)
                : covariates.Length == 0 ? options with { Kernel = Kernel.Uniform }
                : options with { Conditioning = Conditioning.Forest };
        }

        return covariates.Length > 0 && !shapesKernel && scaling == Scaling.Standard && !arguments.Has(Options.Kernel)
            ? options
            : WithKernel(options, arguments, ReadKernel(arguments, covariates, job).WithScaling(scaling));
    });

    /// <summary>The warnings of a fit. Wild values are left out, as loading has named them by line and column.</summary>
    public static Notice[] Warnings(IReadOnlyList<string> codes, IReadOnlyList<string> texts) =>
        Array.FindAll(Notice.Of(codes, texts), warning => warning.Code != WarningCode.WildValue);

    public static GroundNorm Norm(Arguments arguments) => arguments.Choice(Options.Norm) switch
    {
        "l2" => GroundNorm.L2,
        "linf" => GroundNorm.LInfinity,
        _ => GroundNorm.L1,
    };

    /// <summary>The rules from --radius or --confidence; none if the library's default is wanted.</summary>
    public static RadiusRule[] Radii(Arguments arguments)
    {
        arguments.Exclude(Options.Radius, Options.Confidence);
        return arguments.Has(Options.Confidence)
            ? [RadiusRule.Confidence(arguments.Number(Options.Confidence, 0))]
            : Array.ConvertAll(arguments.List(Options.Radius), Radius);
    }

    private static FitOptions WithKernel(FitOptions options, Arguments arguments, Kernel kernel)
    {
        string? shift = arguments.Choice(Options.Shift);
        return options with
        {
            Kernel = arguments.Has(Options.HalfLife) ? kernel.WithHalfLife(arguments.Number(Options.HalfLife, 0)) : kernel,
            Shift = shift switch { "none" => Shift.None, "linear" => Shift.Linear, "curved" => Shift.Curved, _ => null },
            AlwaysTuneShift = shift == "auto",
        };
    }

    private static RadiusRule Radius(string text)
    {
        text = text.ToLowerInvariant().Replace(" ", "");
        int end = text.AsSpan().IndexOfAny('/', '*');
        return text == "auto" ? RadiusRule.Auto
            : end < 0 ? RadiusRule.Fixed(Values.Number(Options.Radius, text))
            : Schedule(Values.Number(Options.Radius, text[..end]), text[end..]);
    }

    private static RadiusRule Schedule(double constant, string form) => form switch
    {
        "/n" => RadiusRule.OverN(constant),
        "/sqrt(n)" or "/sqrtn" => RadiusRule.OverSqrtN(constant),
        "*n^(1/d)" => RadiusRule.TimesRootOfN(constant),
        _ => throw Options.Radius.Error(
            $"'{form}' is not a schedule. They are C/n, C/sqrt(n) and K*n^(1/d), with a number for C or K."),
    };

    private static Kernel ReadKernel(Arguments arguments, string[] covariates, SeriesJob job)
    {
        KernelShape shape = arguments.Choice(Options.Kernel) switch
        {
            "box" => KernelShape.Box,
            "epanechnikov" => KernelShape.Epanechnikov,
            "knn" => KernelShape.NearestNeighbors,
            _ => KernelShape.Gaussian,
        };
        bool isAuto = arguments.Text(Options.Bandwidth)?.ToLowerInvariant() is null or "auto";
        Kernel kernel = isAuto ? Kernel.Auto(shape) : shape switch
        {
            KernelShape.Box => Kernel.Box(Bandwidths(arguments, covariates)),
            KernelShape.Epanechnikov => Kernel.Epanechnikov(Bandwidths(arguments, covariates)),
            KernelShape.NearestNeighbors => Kernel.NearestNeighbors(arguments.Integer(Options.Bandwidth, 1, 0)),
            _ => Kernel.Gaussian(Bandwidths(arguments, covariates)),
        };
        if (covariates.Length == 0 && !isAuto)
        {
            job.Options.Warn(Code.NoEffect, "--bandwidth does nothing without --covariates.");
        }

        return covariates.Length == 0 ? Kernel.Uniform : kernel;
    }

    private static double[] Bandwidths(Arguments arguments, string[] covariates) =>
        covariates.Length == 0 || (arguments.List(Options.Bandwidth) is [string only] && !only.Contains('='))
            ? arguments.Numbers(Options.Bandwidth)
            : arguments.NumberEach(Options.Bandwidth, covariates);
}
