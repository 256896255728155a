using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>
/// A first guess, near a vertex so that few variables start free. It keeps to the bounds, and to the rows where it can.
/// </summary>
internal static class StartingAllocation
{
    // A share or a budget that is this near its end is there.
    private const double Rounding = 1e-13;

    /// <summary>
    /// The nearest allocation to some shares that keeps the bounds. Null if it holds nothing, where the ball's norm has its apex and
    /// no edge leads away.
    /// </summary>
    public static double[]? Near(Mandate mandate, ReadOnlySpan<double> shares)
    {
        (double[] near, bool holds) = (new double[mandate.Assets], false);
        for (int j = 0; j < near.Length; j++)
        {
            holds |= (near[j] = double.MinNative(double.MaxNative(shares[j], mandate.Bounds[j].Lower), mandate.Bounds[j].Upper)) != 0;
        }

        return holds ? near : null;
    }

    /// <summary>
    /// Under a turnover limit, the holdings. Otherwise the budget is filled greedily with the assets that do best in the tail of equal
    /// shares, as in a continuous knapsack.
    /// </summary>
    public static double[] Cold(PortfolioProgram program, SampleScreen screen)
    {
        Mandate mandate = program.Mandate;
        if (double.IsFinite(mandate.Limits[Mandate.TurnoverRow].Upper) && Near(mandate, mandate.Holdings) is { } held)
        {
            return held;
        }

        int d = mandate.Assets;
        double[] shares = Near(mandate, new double[d]) ?? new double[d], costs = TailCosts(program, screen);
        double net = mandate.Limits[Mandate.BudgetRow].Upper, sold = net > 0 ? 0 : Sell(mandate, costs, shares);
        var activities = new double[mandate.Rows];
        for (int row = Mandate.BudgetRow; row < mandate.Rows; row++)
        {
            activities[row] = Sums.OfProducts(shares, mandate.Row(row));
        }

        // With a trading cost an asset is two items: up to its holding, and beyond.
        int perAsset = program.TradingCost > 0 ? 2 : 1;
        (double[] prices, int[] items) = (new double[perAsset * d], new int[perAsset * d]);
        for (int k = 0; k < items.Length; k++)
        {
            (prices[k], items[k]) = (costs[k % d] + (k < d ? -program.TradingCost : program.TradingCost), k);
        }

        Array.Sort(prices, items);
        double largest = Math.Max(net, sold) / AssetsWorthHolding(program, costs);
        for (int pass = 0; pass < 2 && activities[Mandate.BudgetRow] < net - Rounding; pass++, largest = double.PositiveInfinity)
        {
            foreach (int item in items)
            {
                int j = item % d;
                if (shares[j] < 0 && sold > 0 && pass == 0)
                {
                    continue;
                }

                double end = Math.Min(
                    mandate.Bounds[j].Upper, item + d < items.Length ? Math.Min(largest, mandate.Holdings[j]) : largest);
                Buy(mandate, j, end, shares, activities);
            }
        }

        return shares;
    }

    // What a unit of each asset costs through the mean, and through the tail of equal shares.
    private static double[] TailCosts(PortfolioProgram program, SampleScreen screen)
    {
        var costs = new double[program.Mandate.Assets];
        costs.AsSpan().Fill(1.0 / costs.Length);
        screen.Losses.Price(costs);
        ReadOnlySpan<double> losses = screen.Losses.Exact(), weights = program.Sample.Weights;
        (double valueAtRisk, double left) = (screen.ValueAtRisk(), 1);
        costs.AsSpan().Clear();
        Sums.AddMultiple(-program.MeanWeight, program.MeanReturns, costs);
        int last = 0;
        foreach (int i in screen.LosingAtLeast(valueAtRisk))
        {
            last = losses[i] == valueAtRisk && weights[i] > 0 ? i : last;
            if (losses[i] > valueAtRisk)
            {
                left -= weights[i] / program.Tail;
                Sums.AddMultiple(-weights[i] / program.Tail, program.Sample.Point(i), costs);
            }
        }

        Sums.AddMultiple(-left, program.Sample.Point(last), costs);
        return costs;
    }

    // The least of gᵀz + P·max z on the simplex holds equal shares of the assets that cost less than π = (P + their costs)/(their
    // number). Iterating that equation from above reaches it in a few passes. Under ℓ2 it serves as a guess.
    private static int AssetsWorthHolding(PortfolioProgram program, double[] costs)
    {
        int held = costs.Length;
        for (double level = double.PositiveInfinity; ;)
        {
            (double sum, int count) = (program.NormPrice - program.PriceUnder(GroundNorm.LInfinity), 0);
            foreach (double cost in costs)
            {
                (sum, count) = (sum + (cost < level ? cost : 0), count + (cost < level ? 1 : 0));
            }

            if (count == 0 || !(sum / count < level))
            {
                return count == 0 ? held : count;
            }

            (level, held) = (sum / count, count);
        }
    }

    // A fund that is not net long first sells the dearest assets: its net exposure, or if it has none, a unit. It returns that amount.
    private static double Sell(Mandate mandate, double[] costs, double[] shares)
    {
        double net = mandate.Limits[Mandate.BudgetRow].Upper;
        double amount = net < 0 ? -net : Math.Min(1, mandate.Limits[Mandate.GrossRow].Upper / 2), left = amount;
        foreach (int j in Enumerable.Range(0, shares.Length).OrderByDescending(j => costs[j]))
        {
            double share = Math.Max(mandate.Bounds[j].Lower, shares[j] - left);
            (left, shares[j]) = (Math.Max(0, left - (shares[j] - share)), share);
        }

        return amount;
    }

    // Raises a share towards an end, as far as the upper limits of its rows allow.
    private static void Buy(Mandate mandate, int j, double end, double[] shares, double[] activities)
    {
        double amount = end - shares[j];
        for (int row = Mandate.BudgetRow; row < mandate.Rows && amount > 0; row++)
        {
            double room = mandate.Limits[row].Upper - activities[row];
            amount = mandate.Coefficient(row, j) == 1 && room < amount - Rounding ? room : amount;
        }

        if (amount > Rounding)
        {
            shares[j] = amount == end - shares[j] ? end : shares[j] + amount;
            for (int row = Mandate.BudgetRow; row < mandate.Rows; row++)
            {
                activities[row] += amount * mandate.Coefficient(row, j);
            }
        }
    }
}
