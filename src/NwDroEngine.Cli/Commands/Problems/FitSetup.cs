using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Problems;

/// <summary>Turns the options for weights and ball into the library's.</summary>
internal static class FitSetup
{
    /// <summary>Everything but the radius.</summary>
    public static FitOptions Read(Run run, DataSet data)
    {
        Arguments arguments = run.Arguments;
        string? shift = arguments.Choice(Options.Shift);
        Kernel kernel = ReadKernel(run, data)
            .WithScaling(arguments.Choice(Options.Scale) == "none" ? Scaling.None : Scaling.Standard);
        return new FitOptions
        {
            Kernel = arguments.Has(Options.HalfLife) ? kernel.WithHalfLife(arguments.Number(Options.HalfLife, 0)) : kernel,
            Shift = shift switch { "none" => Shift.None, "linear" => Shift.Linear, "curved" => Shift.Curved, _ => null },
            AlwaysTuneShift = shift == "auto",
            Order = arguments.Number(Options.Order, 1),
            Norm = Norm(arguments),
            Seed = arguments.Integer(Options.Seed, int.MinValue, 0),
            Solver = run.SolverOptions(),
        };
    }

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

    private static Kernel ReadKernel(Run run, DataSet data)
    {
        Arguments arguments = run.Arguments;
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
            KernelShape.Box => Kernel.Box(Bandwidths(arguments, data)),
            KernelShape.Epanechnikov => Kernel.Epanechnikov(Bandwidths(arguments, data)),
            KernelShape.NearestNeighbors => Kernel.NearestNeighbors(arguments.Integer(Options.Bandwidth, 1, 0)),
            _ => Kernel.Gaussian(Bandwidths(arguments, data)),
        };
        if (data.Covariates.Length == 0 && !isAuto)
        {
            run.Terminal.Warn("--bandwidth does nothing without --covariates.");
        }

        return data.Covariates.Length == 0 ? Kernel.Uniform : kernel;
    }

    private static double[] Bandwidths(Arguments arguments, DataSet data) =>
        data.Covariates.Length == 0 || (arguments.List(Options.Bandwidth) is [string only] && !only.Contains('='))
            ? arguments.Numbers(Options.Bandwidth)
            : arguments.NumberEach(Options.Bandwidth, data.CovariateNames);
}
