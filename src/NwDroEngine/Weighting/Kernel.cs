using NwDroEngine.Tuning;
using NwDroEngine.Weighting;

namespace NwDroEngine;

/// <summary>How weight falls off with the distance ‖u‖ from today, where u = (x − xᵢ) / bandwidth.</summary>
public enum KernelShape
{
    /// <summary>exp(−‖u‖²), with no factor of a half.</summary>
    Gaussian,

    /// <summary>1 where ‖u‖ ≤ 1, and 0 beyond.</summary>
    Box,

    /// <summary>1 − ‖u‖² where ‖u‖ ≤ 1, and 0 beyond.</summary>
    Epanechnikov,

    /// <summary>The box that just reaches the k-th nearest row. Rows that tie with it are included.</summary>
    NearestNeighbors,

    /// <summary>The caller's own function of ‖u‖.</summary>
    Custom,
}

/// <summary>The unit in which each numeric covariate, and so its bandwidth, is measured.</summary>
public enum Scaling
{
    /// <summary>Its sample standard deviation over the history in use.</summary>
    Standard,

    /// <summary>Its own unit.</summary>
    None,
}

/// <summary>
/// The rule that weighs each row of a history by its likeness to today. Where bandwidths are given one for each covariate,
/// an infinite one leaves that covariate out. A constant covariate is always left out.
/// </summary>
public sealed class Kernel : Conditioning
{
    private readonly double[] _bandwidths;

    internal Kernel(KernelShape shape, double[] bandwidths, int neighbors, Scaling scaling, Func<double, double>? profile)
    {
        Shape = shape;
        _bandwidths = bandwidths;
        Neighbors = neighbors;
        Scaling = scaling;
        Profile = profile;
    }

    /// <summary>Equal weights, whatever the covariates: the naive policy.</summary>
    public static Kernel Uniform { get; } = Of(KernelShape.Box, [double.PositiveInfinity]);

    /// <summary>How weight falls off with distance.</summary>
    public KernelShape Shape { get; }

    /// <summary>One bandwidth for all covariates, or one for each. Empty when they are left to tuning.</summary>
    public ReadOnlySpan<double> Bandwidths => _bandwidths;

    /// <summary>The number of nearest neighbours; 0 for other shapes, and when it is left to tuning.</summary>
    public int Neighbors { get; }

    /// <summary>The unit of the numeric covariates: <see cref="Scaling.Standard"/> unless changed.</summary>
    public Scaling Scaling { get; }

    /// <summary>The number of rows back at which a row's weight is halved. It is infinite unless changed.</summary>
    public double HalfLife { get; private init; } = double.PositiveInfinity;

    internal Func<double, double>? Profile { get; }

    internal bool NeedsTuning => _bandwidths.Length == 0;

    /// <summary>Weights proportional to exp(−‖u‖²).</summary>
    /// <param name="bandwidth">The bandwidth of every covariate.</param>
    public static Kernel Gaussian(double bandwidth) => Of(KernelShape.Gaussian, [Require.Positive(bandwidth)]);

    /// <summary>Weights proportional to exp(−‖u‖²).</summary>
    /// <param name="bandwidths">One for each covariate.</param>
    public static Kernel Gaussian(ReadOnlySpan<double> bandwidths) => Of(KernelShape.Gaussian, Checked(bandwidths));

    /// <summary>Equal weights on the rows with ‖u‖ ≤ 1.</summary>
    /// <param name="bandwidth">The bandwidth of every covariate.</param>
    public static Kernel Box(double bandwidth) => Of(KernelShape.Box, [Require.Positive(bandwidth)]);

    /// <summary>Equal weights on the rows with ‖u‖ ≤ 1.</summary>
    /// <param name="bandwidths">One for each covariate.</param>
    public static Kernel Box(ReadOnlySpan<double> bandwidths) => Of(KernelShape.Box, Checked(bandwidths));

    /// <summary>Weights proportional to 1 − ‖u‖² on the rows with ‖u‖ &lt; 1.</summary>
    /// <param name="bandwidth">The bandwidth of every covariate.</param>
    public static Kernel Epanechnikov(double bandwidth) => Of(KernelShape.Epanechnikov, [Require.Positive(bandwidth)]);

    /// <summary>Weights proportional to 1 − ‖u‖² on the rows with ‖u‖ &lt; 1.</summary>
    /// <param name="bandwidths">One for each covariate.</param>
    public static Kernel Epanechnikov(ReadOnlySpan<double> bandwidths) => Of(KernelShape.Epanechnikov, Checked(bandwidths));

    /// <summary>Equal weights on the nearest rows, and on any that tie with the last of them.</summary>
    /// <param name="count">How many. A shorter history is used whole.</param>
    public static Kernel NearestNeighbors(int count) => NearestNeighbors(count, [1]);

    /// <summary>Equal weights on the nearest rows, and on any that tie with the last of them.</summary>
    /// <param name="count">How many. A shorter history is used whole.</param>
    /// <param name="bandwidths">The length that counts as 1 in each covariate. Only their ratios matter.</param>
    public static Kernel NearestNeighbors(int count, ReadOnlySpan<double> bandwidths) =>
        new(KernelShape.NearestNeighbors, Checked(bandwidths), Require.AtLeast(count, 1), Scaling.Standard, null);

    /// <summary>Weights proportional to the caller's own function.</summary>
    /// <param name="profile">Maps ‖u‖ to a finite weight that is not negative. Several threads may call it at once.</param>
    /// <param name="bandwidths">One for all covariates, or one for each. With none, fitting chooses them.</param>
    public static Kernel Custom(Func<double, double> profile, params ReadOnlySpan<double> bandwidths)
    {
        ArgumentNullException.ThrowIfNull(profile);
        return new(KernelShape.Custom, bandwidths.IsEmpty ? [] : Checked(bandwidths), 0, Scaling.Standard, profile);
    }

    /// <summary>A kernel whose bandwidths, or number of neighbours, fitting chooses from the data.</summary>
    /// <param name="shape">Any but <see cref="KernelShape.Custom"/>.</param>
    public static Kernel Auto(KernelShape shape = KernelShape.Gaussian) => shape is >= KernelShape.Gaussian and < KernelShape.Custom
        ? Of(shape, [])
        : throw new ArgumentOutOfRangeException(
            nameof(shape), "The shape must be a built-in one; for your own, use Kernel.Custom.");

    /// <summary>The same kernel with another unit for the numeric covariates.</summary>
    /// <param name="scaling">The unit.</param>
    public Kernel WithScaling(Scaling scaling) => scaling is Scaling.Standard or Scaling.None
        ? new(Shape, _bandwidths, Neighbors, scaling, Profile) { HalfLife = HalfLife }
        : throw new ArgumentOutOfRangeException(nameof(scaling), "The scaling must be Standard or None.");

    /// <summary>The same kernel with weights that also fade with age, the last row of the history being the newest.</summary>
    /// <param name="rows">The number of rows back at which a weight is halved.</param>
    /// <exception cref="ArgumentException">The bandwidths are left to tuning, which then chooses the half-life too.</exception>
    public Kernel WithHalfLife(double rows) => NeedsTuning
        ? throw new ArgumentException(
            "A half-life needs given bandwidths. Tuning chooses both for rows in time order.", nameof(rows))
        : new(Shape, _bandwidths, Neighbors, Scaling, Profile) { HalfLife = Require.Positive(rows) };

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">
    /// The bandwidths are left to tuning, which needs a problem: use <see cref="DecisionRule.Fit"/>.
    /// </exception>
    public override Func<Query, WeightedSample> Fit(History history, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(history);
        Weigher.RequireFits(history, this);
        return query => history.Given(query, this);
    }

    internal override Choice Choose(Tuner tuner) => KernelChoice.Tune(this, tuner);

    internal double BandwidthOf(int covariate) => _bandwidths[_bandwidths.Length == 1 ? 0 : covariate];

    internal Kernel Resized(double factor, int neighbors) =>
        new(Shape, Array.ConvertAll(_bandwidths, width => width * factor), neighbors, Scaling, Profile) { HalfLife = HalfLife };

    private static Kernel Of(KernelShape shape, double[] bandwidths) => new(shape, bandwidths, 0, Scaling.Standard, null);

    private static double[] Checked(ReadOnlySpan<double> bandwidths)
    {
        if (bandwidths.IsEmpty)
        {
            throw new ArgumentException("There are no bandwidths. To have them chosen, use Kernel.Auto.", nameof(bandwidths));
        }

        for (int j = 0; j < bandwidths.Length; j++)
        {
            if (!(bandwidths[j] > 0))
            {
                throw new ArgumentOutOfRangeException(
                    nameof(bandwidths),
                    $"Every bandwidth must be positive, but number {Require.Text(j + 1)} is {Require.Text(bandwidths[j])}.");
            }
        }

        return bandwidths.ToArray();
    }
}
