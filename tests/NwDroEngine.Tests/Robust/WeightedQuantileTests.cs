using NwDroEngine.Robust;

namespace NwDroEngine.Tests.Robust;

public class WeightedQuantileTests
{
    [Fact]
    public void Values_that_are_not_numbers_end_the_selection() =>
        Assert.True(double.IsNaN(WeightedQuantile.BelowTail([double.NaN, double.NaN], [0.5, 0.5], 0.1)));

    [SeededProperty(MaxTest = 500)]
    public void Selection_equals_a_scan_of_every_candidate(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 70);
        var sample = new WeightedSample(random.Coarse(n, -3, 3), random.Masses(n));
        double tail = random.OneOf(0.1, 0.25, 0.5, 1, 1e-200, random.NextDouble());
        double expected = Enumerable.Range(0, n).Where(i => sample.Weights[i] > 0).Select(i => sample.Points[i])
            .Where(level => sample.Expect(y => y[0] > level ? 1 : 0) <= tail * (1 + 1e-12)).Min();

        Assert.Equal(expected, WeightedQuantile.BelowTail(sample.Points, sample.Weights, tail));
    }
}
