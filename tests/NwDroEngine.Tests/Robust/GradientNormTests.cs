namespace NwDroEngine.Tests.Robust;

public class GradientNormTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(0.1)]
    [InlineData(0.001)]
    public void The_error_for_a_square_is_the_square_of_the_radius(double radius)
    {
        // At order 2 the worst case of ‖y‖² stretches every sample alike, and costs (√E‖y‖² + ε)².
        var sample = new WeightedSample(new double[,] { { 1, 2 }, { -3, 0.5 }, { 0, 4 } }, [1, 2, 3]);
        double exact = Math.Pow(Math.Sqrt(sample.Expect(y => y[0] * y[0] + y[1] * y[1])) + radius, 2);
        GradientNormEstimate estimate = GradientNorm.Estimate(
            (y, gradient) =>
            {
                (gradient[0], gradient[1]) = (2 * y[0], 2 * y[1]);
                return y[0] * y[0] + y[1] * y[1];
            },
            sample,
            new WassersteinBall(radius, 2, GroundNorm.L2));

        Close.To(1, (exact - estimate.WorstCaseCost) / (radius * radius), 1e-6);
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(3)]
    [InlineData(Draw.Infinity)]
    public void The_estimate_approaches_the_exact_value_faster_than_the_radius_shrinks(double order)
    {
        // √(1 + y²) is the maximum of its tangents, here so many that the model's exact worst case stands for its own.
        var builder = new ModelBuilder();
        Formula outcome = builder.AddOutcome("y");
        builder.AddMaxOf(Enumerable.Range(-1570, 3141).Select(k => Math.Sin(k / 1000.0) * outcome + Math.Cos(k / 1000.0)));
        var sample = new WeightedSample([-1, 0.3, 2], [3, 1, 2]);
        double ErrorPerRadius(double radius)
        {
            var ball = new WassersteinBall(radius, order);
            GradientNormEstimate estimate = GradientNorm.Estimate(
                (y, gradient) => y[0] / (gradient[0] = y[0] / Math.Sqrt(1 + y[0] * y[0])), sample, ball);
            return Math.Abs(builder.Build().Evaluate([], sample, ball).WorstCaseCost - estimate.WorstCaseCost) / radius;
        }

        Assert.InRange(ErrorPerRadius(0.05), 0, ErrorPerRadius(0.5) / 5);
        Assert.InRange(ErrorPerRadius(0.005), 0, ErrorPerRadius(0.05) / 5);
    }

    [Fact]
    public void A_cost_that_is_not_finite_names_its_row() => Assert.Equal(1, Assert.Throws<SampleException>(
        () => GradientNorm.Estimate((y, _) => Math.Log(y[0]), new WeightedSample([1, -1]), new WassersteinBall(1))).Row);
}
