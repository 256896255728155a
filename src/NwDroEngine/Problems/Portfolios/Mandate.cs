using System.Numerics;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>
/// The feasible set of a portfolio: a bound on each share, and a few rows that couple them. The first two rows are convex and
/// separate by asset: the turnover Σ|z − holdings| and the gross exposure Σ|z|. The others are linear: the budget, the groups and the
/// minimum return. Long-only is the case in which only the budget has limits.
/// </summary>
internal sealed class Mandate
{
    public const int TurnoverRow = 0, GrossRow = 1, BudgetRow = 2;

    // A mean under this share of a typical return is about zero, like that of cash, and says nothing of the size of the others.
    private const double LeastMean = 1e-6;

    private readonly Portfolio _portfolio;
    private readonly double[] _coefficients;

    public Mandate(Portfolio portfolio, double[] meanReturns, double scale)
    {
        int d = meanReturns.Length;
        (_portfolio, Bounds, Holdings) = (portfolio, new Interval[d], HoldingsOf(portfolio, d));
        Limits = new Interval[BudgetRow + 1 + Groups.Count + (portfolio.MinimumReturn is null ? 0 : 1)];
        _coefficients = new double[checked(Limits.Length * d)];
        Limits[TurnoverRow] = new Interval(double.NegativeInfinity, portfolio.TurnoverLimit);
        Limits[GrossRow] = new Interval(double.NegativeInfinity, portfolio.Gross);
        Limits[BudgetRow] = new Interval(portfolio.Net, portfolio.Net);
        _coefficients.AsSpan(BudgetRow * d, d).Fill(1);
        for (int j = 0; j < d; j++)
        {
            Bounds[j] = portfolio.BoundsOf(j);
        }

        for (int g = 0, row = BudgetRow + 1; g < Groups.Count; g++, row++)
        {
            Limits[row] = Groups[g].Limits;
            foreach (int j in Groups[g].Columns)
            {
                _coefficients[(row * d) + j] = 1;
            }
        }

        if (portfolio.MinimumReturn is { } least)
        {
            // A power of two near the typical mean brings the row to the size of the others, and rounds nothing.
            double[] sizes = Array.ConvertAll(meanReturns, Math.Abs);
            sizes = Array.FindAll(sizes, size => size > LeastMean * scale) is { Length: > 0 } clear ? clear : sizes;
            double typical = Selection.Smallest(sizes, sizes.Length / 2);
            double unit = double.IsNormal(typical) ? Math.ScaleB(1, Math.ILogB(typical)) : 1;
            Limits[^1] = new Interval(Math.Min(least / unit, double.MaxValue), double.PositiveInfinity);
            Sums.AddMultiple(1 / unit, meanReturns, _coefficients.AsSpan((Rows - 1) * d));
        }
    }

    public Interval[] Bounds { get; }

    /// <summary>The shares from which turnover is counted; zeros if it does not matter.</summary>
    public double[] Holdings { get; private set; }

    /// <summary>The limits of each row.</summary>
    public Interval[] Limits { get; }

    public int Assets => Bounds.Length;

    public int Rows => Limits.Length;

    private IReadOnlyList<AssetGroup> Groups => _portfolio.Groups;

    /// <summary>
    /// This mandate with the holdings of a portfolio of as many assets, if that has the same limits. A minimum return never is the same,
    /// since its row follows the sample.
    /// </summary>
    public Mandate? For(Portfolio portfolio)
    {
        Portfolio own = _portfolio;
        if ((own.MinimumReturn ?? portfolio.MinimumReturn) is not null || own.Groups != portfolio.Groups ||
            own.AssetBounds != portfolio.AssetBounds || own.Bounds != portfolio.Bounds ||
            (own.Net, own.Gross, own.TurnoverLimit) != (portfolio.Net, portfolio.Gross, portfolio.TurnoverLimit))
        {
            return null;
        }

        var copy = (Mandate)MemberwiseClone();
        copy.Holdings = HoldingsOf(portfolio, Assets);
        return copy;
    }

    /// <summary>The coefficients of a row. Those of the two convex rows are zeros.</summary>
    public ReadOnlySpan<double> Row(int row) => _coefficients.AsSpan(row * Assets, Assets);

    public double Coefficient(int row, int asset) => _coefficients[(row * Assets) + asset];

    public string NameOf(int row) => row switch
    {
        TurnoverRow => "the turnover limit",
        GrossRow => "the gross limit",
        BudgetRow => "the budget",
        _ => row - BudgetRow - 1 < Groups.Count ? $"the limit on {Groups[row - BudgetRow - 1].Name}" : "the minimum return",
    };

    /// <summary>The value of a row at an allocation, and the sum of the sizes of its terms.</summary>
    public (double Value, double Size) At(int row, ReadOnlySpan<double> shares)
    {
        if (row < BudgetRow)
        {
            double distance = row == TurnoverRow ? Sums.OfDistances(shares, Holdings) : Sums.OfSizes(shares);
            return (distance, distance + (row == TurnoverRow ? Sums.OfSizes(Holdings) : 0));
        }

        ReadOnlySpan<double> coefficients = Row(row);
        ReadOnlySpan<Vector<double>> coefficient = Lanes.Of(coefficients), share = Lanes.Of(shares);
        Vector<double> values = default, sizes = default;
        for (int v = 0; v < share.Length; v++)
        {
            (values, sizes) = (values + (coefficient[v] * share[v]), sizes + Vector.Abs(coefficient[v] * share[v]));
        }

        (double value, double size) = (Vector.Sum(values), Vector.Sum(sizes));
        for (int j = Lanes.End(shares.Length); j < shares.Length; j++)
        {
            (value, size) = (value + (coefficients[j] * shares[j]), size + Math.Abs(coefficients[j] * shares[j]));
        }

        return (value, size);
    }

    private static double[] HoldingsOf(Portfolio portfolio, int assets) =>
        portfolio.DependsOnHoldings ? portfolio.Holdings!.ToArray() : new double[assets];
}
