using System.Numerics;
using NwDroEngine.Weighting;

namespace NwDroEngine.Certification;

/// <summary>What the closed form proposes at order 1.</summary>
/// <param name="Price">The price λ of the transport budget.</param>
/// <param name="Quantile">The demand above which samples take the shortage piece.</param>
/// <param name="TravelUp">Mass × distance by which those samples rise.</param>
/// <param name="TravelDown">Mass × distance by which the others fall.</param>
internal readonly record struct NewsvendorMultipliers(double Price, double Quantile, double TravelUp, double TravelDown);

/// <summary>
/// The minorant of one item. Under a plan that puts a mass m on the shortage piece, the cost's slope in the order is h·(1 − m) − b·m.
/// </summary>
internal static class NewsvendorCertificate
{
    /// <summary>Judges an order by a plan that falls short of its worst case by some slack.</summary>
    public static Verdict Judge(
        Newsvendor item, double order, WeightedSample sample, double premium, double slack, double shortageMass, double tolerance)
    {
        var certificate = new Certificate([order], tolerance);
        certificate.AddSlack(slack);
        certificate.AddTerm(0, -item.Underage * shortageMass);
        certificate.AddTerm(0, item.Overage * (1 - shortageMass));
        certificate.AddCoefficient(0, item.Underage + item.Overage);
        Interval[] bounds = [item.OrderLimits];
        return certificate.Judge(bounds, premium, null) is { IsOptimal: true } verdict
            ? verdict
            : certificate.Judge(
                bounds, premium, CostScale.Of([.. sample.Points.ToArray().Select(y => item.Cost(order, y))], sample.Weights));
    }

    /// <summary>
    /// Both bounds at order 1, less the nominal cost. At a price λ a sample stays or goes to an end of the support, which bounds the
    /// premium from above. The plan travels no farther than the support and the radius allow.
    /// </summary>
    public static (double Premium, double Slack, double ShortageMass) Bounds(
        Newsvendor item, ReadOnlySpan<double> demands, ReadOnlySpan<double> weights, double order, double radius,
            NewsvendorMultipliers plan)
    {
        (double b, double h, double price, Interval support) = (item.Underage, item.Overage, plan.Price, item.Support);
        (double above, double at, double rise, double fall) = Split(demands, weights, plan.Quantile);
        double mass = Math.Min(Math.Max(item.ShortageChance, above), above + at), premium = price * radius;
        for (int i = 0; i < demands.Length && price < Math.Max(b, h); i++)
        {
            double excess = (b + h) * (demands[i] - order);
            double up = price < b ? ((b - price) * (support.Upper - demands[i])) + Math.Min(excess, 0) : 0;
            double down = price < h ? ((h - price) * (demands[i] - support.Lower)) - Math.Max(excess, 0) : 0;
            premium += weights[i] > 0 ? weights[i] * Math.Max(0, Math.Max(up, down)) : 0;
        }

        double roomUp = double.IsInfinity(support.Upper) ? radius : (mass * (support.Upper - plan.Quantile)) - rise;
        double roomDown = double.IsInfinity(support.Lower) ? radius : ((1 - mass) * (plan.Quantile - support.Lower)) - fall;
        double travelUp = Math.Max(0, Math.Min(plan.TravelUp, Math.Min(roomUp, radius)));
        double travelDown = Math.Max(0, Math.Min(plan.TravelDown, Math.Min(roomDown, radius - travelUp)));
        double regret = Regret(item, demands, weights, order, plan.Quantile, above, at);
        return (premium, premium - (b * travelUp) - (h * travelDown) + regret, mass);
    }

    /// <summary>
    /// How much more an order costs than if each sample kept the piece that it has at the quantile. It is also how much more it costs
    /// than the quantile does, without the samples beyond both.
    /// </summary>
    public static double Regret(
        Newsvendor item, ReadOnlySpan<double> demands, ReadOnlySpan<double> weights, double order, double quantile)
    {
        (double above, double at, _, _) = Split(demands, weights, quantile);
        return Regret(item, demands, weights, order, quantile, above, at);
    }

    private static double Regret(
        Newsvendor item, ReadOnlySpan<double> demands, ReadOnlySpan<double> weights, double order, double quantile, double above,
            double at)
    {
        double shortAtQuantile = Math.Min(Math.Max(item.ShortageChance - above, 0), at);
        double passed = (order > quantile ? shortAtQuantile : at - shortAtQuantile) * Math.Abs(order - quantile);
        for (int i = 0; i < demands.Length && order != quantile; i++)
        {
            bool isBetween = order > quantile
                ? demands[i] > quantile && demands[i] < order
                : demands[i] < quantile && demands[i] > order;
            passed += isBetween ? weights[i] * Math.Abs(order - demands[i]) : 0;
        }

        return (item.Underage + item.Overage) * passed;
    }

    // The masses above and at a level, and the means of the distances above and below it.
    private static (double Above, double At, double Rise, double Fall) Split(
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double level)
    {
        ReadOnlySpan<Vector<double>> value = Lanes.Of(values), weight = Lanes.Of(weights);
        Vector<double> zero = Vector<double>.Zero, aboves = zero, ats = zero, rises = zero, falls = zero, levels = new(level);
        for (int v = 0; v < value.Length; v++)
        {
            Vector<double> excess = weight[v] * (value[v] - levels);
            aboves += Vector.GreaterThan<double>(value[v], levels) & weight[v];
            ats += Vector.Equals<double>(value[v], levels) & weight[v];
            (rises, falls) = (rises + Vector.MaxNative(excess, zero), falls - Vector.MinNative(excess, zero));
        }

        (double above, double at, double rise, double fall) =
            (Vector.Sum(aboves), Vector.Sum(ats), Vector.Sum(rises), Vector.Sum(falls));
        for (int i = Lanes.End(values.Length); i < values.Length; i++)
        {
            double excess = weights[i] * (values[i] - level);
            (above, at) = (above + (values[i] > level ? weights[i] : 0), at + (values[i] == level ? weights[i] : 0));
            (rise, fall) = (rise + Math.Max(excess, 0), fall - Math.Min(excess, 0));
        }

        return (above, at, rise, fall);
    }
}
