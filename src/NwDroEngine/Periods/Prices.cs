namespace NwDroEngine;

/// <summary>Turns prices into what a portfolio is fitted to.</summary>
public static class Prices
{
    /// <summary>
    /// The simple return from each price to the next, as a fraction. There is one for each price but the first, and it is NaN
    /// where either price is.
    /// </summary>
    /// <param name="prices">One asset's prices, oldest first, with NaN where it has none.</param>
    /// <exception cref="SampleException">A price is infinite or negative, or another follows a price of 0.</exception>
    public static double[] ToReturns(ReadOnlySpan<double> prices)
    {
        var returns = new double[Math.Max(0, prices.Length - 1)];
        for (int row = 0; row < prices.Length; row++)
        {
            bool isDivisor = row < returns.Length && !double.IsNaN(prices[row + 1]);
            if (prices[row] < 0 || double.IsInfinity(prices[row]) || (prices[row] == 0 && isDivisor))
            {
                throw new SampleException($"the price {Require.Text(prices[row])} is not positive and finite", nameof(prices), row);
            }

            if (row > 0)
            {
                returns[row - 1] = prices[row] / prices[row - 1] - 1;
            }
        }

        return returns;
    }
}
