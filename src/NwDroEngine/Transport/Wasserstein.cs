using NwDroEngine.Transport;

// The overloads with progress need all six arguments, so no call of the shorter ones can bind to them.
#pragma warning disable RS0027

namespace NwDroEngine;

/// <summary>
/// The Wasserstein distance Wₚ between two weighted samples: the least p-th-power mean of the distances over which weight must be
/// moved to turn one into the other. In one dimension it takes linear time. In more it is a network flow.
/// </summary>
public static class Wasserstein
{
    /// <summary>In several dimensions, the most pairs of distinct points of positive weight, such as 10,000 against 10,000.</summary>
    public static int MostPairs => 100_000_000;

    /// <summary>The distance itself, not its p-th power.</summary>
    /// <param name="first">One sample.</param>
    /// <param name="second">Another of the same dimension and any size.</param>
    /// <param name="order">The order p, from 1 to infinity.</param>
    /// <param name="norm">The distance between two points.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The dimensions differ, or there are more than <see cref="MostPairs"/> pairs.</exception>
    /// <exception cref="ArithmeticException">In several dimensions, the solver did not reach the optimum.</exception>
    public static double Distance(
        WeightedSample first,
        WeightedSample second,
        double order = 1,
        GroundNorm norm = GroundNorm.L1,
        CancellationToken cancellation = default) =>
        Solve(first, second, new WassersteinBall(0, order, norm), null, null, cancellation);

    /// <summary>The distance, with reports of how far the work has come.</summary>
    /// <param name="first">One sample.</param>
    /// <param name="second">Another of the same dimension and any size.</param>
    /// <param name="order">The order p, from 1 to infinity.</param>
    /// <param name="norm">The distance between two points.</param>
    /// <param name="progress">Receives an estimate of the share of the work that is done. It rises, and ends at 1.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The dimensions differ, or there are more than <see cref="MostPairs"/> pairs.</exception>
    /// <exception cref="ArithmeticException">In several dimensions, the solver did not reach the optimum.</exception>
    public static double Distance(
        WeightedSample first,
        WeightedSample second,
        double order,
        GroundNorm norm,
        IProgress<double>? progress,
        CancellationToken cancellation) =>
        Solve(first, second, new WassersteinBall(0, order, norm), null, progress, cancellation);

    /// <summary>
    /// The distance between two weighted sets of numbers. On long arrays it saves the copies that samples would make.
    /// </summary>
    /// <param name="first">At least one finite number.</param>
    /// <param name="firstWeights">One for each, on any scale: none negative, and not all zero.</param>
    /// <param name="second">At least one finite number.</param>
    /// <param name="secondWeights">One for each, likewise.</param>
    /// <param name="order">The order p, from 1 to infinity.</param>
    public static double DistanceOnLine(
        ReadOnlySpan<double> first,
        ReadOnlySpan<double> firstWeights,
        ReadOnlySpan<double> second,
        ReadOnlySpan<double> secondWeights,
        double order = 1)
    {
        Require.Order(order);
        using SortedSample from = SortedSample.Of(first, firstWeights, nameof(first), nameof(firstWeights));
        using SortedSample to = SortedSample.Of(second, secondWeights, nameof(second), nameof(secondWeights));
        return Finite(LineTransport.Merge(from, to, order, null));
    }

    /// <summary>The distance, with a way of moving the weight that attains it.</summary>
    /// <inheritdoc cref="Distance(WeightedSample, WeightedSample, double, GroundNorm, CancellationToken)"/>
    public static TransportPlan Plan(
        WeightedSample first,
        WeightedSample second,
        double order = 1,
        GroundNorm norm = GroundNorm.L1,
        CancellationToken cancellation = default) =>
        Plan(first, second, order, norm, null, cancellation);

    /// <summary>The distance and a plan that attains it, with reports of how far the work has come.</summary>
    /// <inheritdoc cref="Distance(WeightedSample, WeightedSample, double, GroundNorm, IProgress{double}, CancellationToken)"/>
    public static TransportPlan Plan(
        WeightedSample first,
        WeightedSample second,
        double order,
        GroundNorm norm,
        IProgress<double>? progress,
        CancellationToken cancellation)
    {
        var moves = new List<TransportMove>();
        return new TransportPlan(Solve(first, second, new WassersteinBall(0, order, norm), moves, progress, cancellation), moves);
    }

    private static double Solve(
        WeightedSample first,
        WeightedSample second,
        WassersteinBall metric,
        List<TransportMove>? moves,
        IProgress<double>? progress,
        CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        Require.Length(second.Dimension, first.Dimension, "columns in the second sample", nameof(second));
        cancellation.ThrowIfCancellationRequested();
        double distance = first.Dimension == 1
            ? LineTransport.Distance(first, second, metric.Order, moves)
            : new NetworkTransport(first, second, metric, progress, cancellation).Distance(moves);
        progress?.Report(1);
        return Finite(distance);
    }

    private static double Finite(double distance) => double.IsFinite(distance) ? distance : throw NetworkTransport.TooFarApart();
}
