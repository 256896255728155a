namespace NwDroEngine.Problems.Portfolios;

/// <summary>
/// A portfolio on a free support, where the ball only adds a norm to the nominal cost:
/// <code>
/// min  v + Σ (wᵢ/η)·(−yᵢᵀz − v)₊ − γ·meanᵀz + κ·‖z − holdings‖₁ + P·‖z‖*    over the threshold v and the z of a mandate
/// </code>
/// </summary>
internal sealed class PortfolioProgram
{
    // This many cells of the sample are enough to tell the size of a return.
    private const int ScaleCells = 9;

    private readonly WassersteinBall _ball;

    public PortfolioProgram(Portfolio portfolio, WeightedSample sample, WassersteinBall ball, WarmStart? start = null)
    {
        (Sample, Tail, MeanWeight, TradingCost) = (sample, portfolio.Tail, portfolio.MeanWeight, portfolio.TradingCost);
        (_ball, NormPrice) = (ball, ball.Radius * portfolio.MeanSlope(ball));
        Mean = RollingMean.Of(sample, start);
        Scale = TypicalReturn(sample.Points) is > 0 and var typical ? typical : 1;
        Mandate = start?.Mandate?.For(portfolio) ?? new Mandate(portfolio, MeanReturns, Scale);
    }

    public WeightedSample Sample { get; private set; }

    public Mandate Mandate { get; }

    public RollingMean Mean { get; }

    public double[] MeanReturns => Mean.Values;

    /// <summary>η.</summary>
    public double Tail { get; }

    /// <summary>γ.</summary>
    public double MeanWeight { get; }

    /// <summary>κ.</summary>
    public double TradingCost { get; }

    /// <summary>P.</summary>
    public double NormPrice { get; }

    /// <summary>The size of a typical return, in which the solver measures costs. A few wild cells do not move it.</summary>
    public double Scale { get; }

    /// <summary>A weight so light that all such samples together cannot move the cost.</summary>
    public double NegligibleWeight => 1e-15 * Tail / Sample.Count;

    /// <summary>The part of P that falls on the dual of a given norm: all of it or none.</summary>
    public double PriceUnder(GroundNorm norm) => norm == _ball.Norm ? NormPrice : 0;

    /// <summary>The most tail mass qᵢ of a sample. None can take more than 1, so a larger cap would only hurt the scaling.</summary>
    public double Cap(double weight) => double.MinNative(weight / Tail, 2);

    /// <summary>κ·‖z − holdings‖₁ + P·‖z‖*.</summary>
    public double Regulariser(double[] shares) =>
        (TradingCost > 0 ? TradingCost * Mandate.At(Mandate.TurnoverRow, shares).Value : 0) + (NormPrice * _ball.DualNorm(shares));

    /// <summary>The same program with its tail taken from another sample. The mean stays.</summary>
    public PortfolioProgram With(WeightedSample sample)
    {
        var copy = (PortfolioProgram)MemberwiseClone();
        copy.Sample = sample;
        return copy;
    }

    // The median size of some evenly spread cells, each the first from its place that is not zero.
    private static double TypicalReturn(ReadOnlySpan<double> cells)
    {
        Span<double> sizes = stackalloc double[ScaleCells];
        int count = 0;
        for (int k = 0, at = 0; k < ScaleCells; k++, at++)
        {
            at = Math.Max(at, (int)((long)cells.Length * k / ScaleCells) + k);
            while (at < cells.Length && cells[at] == 0)
            {
                at++;
            }

            double size = Math.Abs(at < cells.Length ? cells[at] : cells[Math.Min(k, cells.Length - 1)]);
            int place = count;
            for (; size > 0 && place > 0 && sizes[place - 1] > size; place--)
            {
                sizes[place] = sizes[place - 1];
            }

            (sizes[place], count) = (size, count + (size > 0 ? 1 : 0));
        }

        return count > 0 ? sizes[(count - 1) / 2] : 0;
    }
}
