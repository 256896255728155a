using NwDroEngine.Transport;

namespace NwDroEngine;

/// <summary>
/// The Wasserstein distance Wₚ between two weighted samples: the least p-th-power mean of the distances over which weight must be
/// moved to turn one into the other. In one dimension it takes linear time. In more it is a linear program.
/// </summary>
public static class Wasserstein
{
    /// <summary>In several dimensions, the most pairs of points of positive weight: 1,000 against 1,000, for example.</summary>
    public static int MostPairs => 1_000_000;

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
        Solve(first, second, new WassersteinBall(0, order, norm), null, cancellation);

    /// <summary>The distance between two weighted sets of numbers. On long arrays it saves the copies that samples would make.</summary>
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
    /// <inheritdoc cref="Distance"/>
    public static TransportPlan Plan(
        WeightedSample first,
        WeightedSample second,
        double order = 1,
        GroundNorm norm = GroundNorm.L1,
        CancellationToken cancellation = default)
    {
        var moves = new List<TransportMove>();
        return new TransportPlan(Solve(first, second, new WassersteinBall(0, order, norm), moves, cancellation), moves);
    }

    private static double Solve(
        WeightedSample first,
        WeightedSample second,
        WassersteinBall metric,
        List<TransportMove>? moves,
        CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        Require.Length(second.Dimension, first.Dimension, "columns in the second sample", nameof(second));
        cancellation.ThrowIfCancellationRequested();
        double distance = first.Dimension == 1
            ? LineTransport.Distance(first, second, metric.Order, moves)
            : new TransportProgram(first, second, metric.Norm, cancellation).Distance(metric.Order, moves);
        return Finite(distance);
    }

    private static double Finite(double distance) => double.IsFinite(distance) ? distance : throw TransportProgram.TooFarApart();
}
