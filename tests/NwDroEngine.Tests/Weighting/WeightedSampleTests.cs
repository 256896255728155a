namespace NwDroEngine.Tests.Weighting;

public class WeightedSampleTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(5e307)]
    [InlineData(5e-324)]
    public void Weights_on_any_scale_are_normalised_and_zeros_keep_their_rows(double unit)
    {
        var sample = new WeightedSample([7, 8, 9], [unit, 0, 3 * unit]);
        Assert.Equal([0.25, 0, 0.75], sample.Weights.ToArray());
        Assert.Equal(9, sample.Point(2)[0]);
        Close.To(1.6, sample.EffectiveSize, 1e-15);
    }

    [Fact]
    public void It_copies_what_it_is_given()
    {
        double[,] points = { { 1, 2 }, { 3, 4 } };
        var sample = new WeightedSample(points);
        points[1, 0] = 99;
        Assert.Equal([1, 2, 3, 4], sample.Points.ToArray());
    }

    [Theory]
    [InlineData(-1, "negative")]
    [InlineData(double.NaN, "not a finite number")]
    [InlineData(double.PositiveInfinity, "not a finite number")]
    public void A_bad_weight_is_named_with_its_row(double weight, string cause)
    {
        var error = Assert.Throws<SampleException>(() => new WeightedSample([1, 2, 3], [1, 1, weight]));
        Assert.Equal(("weights", 2), (error.ParamName, error.Row));
        Assert.Contains(cause, error.Cause);
    }

    [Fact]
    public void A_bad_point_is_named_with_its_row_and_column()
    {
        var error = Assert.Throws<SampleException>(() => new WeightedSample(new double[,] { { 1, 2, 3 }, { 4, 5, double.NaN } }));
        Assert.Equal(("points", 1, 2), (error.ParamName, error.Row, error.Column));
    }

    [Fact]
    public void Empty_mismatched_and_weightless_samples_are_refused()
    {
        Assert.Equal("values", Assert.Throws<ArgumentException>(() => new WeightedSample([])).ParamName);
        Assert.Equal("points", Assert.Throws<ArgumentException>(() => new WeightedSample(new double[3, 0])).ParamName);
        Assert.Contains("must be 2, but it is 1", Assert.Throws<ArgumentException>(() => new WeightedSample([1, 2], [1])).Message);
        Assert.Contains("All weights are zero", Assert.Throws<ArgumentException>(() => new WeightedSample([1, 2], [0, 0])).Message);
    }
}
