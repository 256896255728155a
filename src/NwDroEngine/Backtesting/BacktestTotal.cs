namespace NwDroEngine;

/// <summary>What one policy came to over several backtests.</summary>
public sealed record PolicyTotal
{
    internal PolicyTotal(Policy policy, RadiusRule radiusRule) => (Policy, RadiusRule) = (policy, radiusRule);

    /// <summary>The policy.</summary>
    public Policy Policy { get; }

    /// <summary>The rule for its radius.</summary>
    public RadiusRule RadiusRule { get; }

    /// <summary>The number of periods of all the backtests together.</summary>
    public int Periods { get; internal init; }

    /// <summary>How many of them did not end optimal.</summary>
    public int Failures { get; internal init; }

    /// <summary>The sum of their costs, or for portfolios of their returns.</summary>
    public double Sum { get; internal init; }

    /// <summary>The mean of the same, over the periods that had a decision.</summary>
    public double Mean { get; internal init; }

    /// <summary>The mean worst-case cost.</summary>
    public double MeanBound { get; internal init; }

    /// <summary>The share of <see cref="Policy.NaiveSo"/>'s whole cost that was saved; null if that is 0, and for portfolios.</summary>
    public double? Saving { get; internal init; }

    /// <summary>Its standard error. Costs are summed by date first, so series that move together do not count as independent.</summary>
    public double? SavingStandardError { get; internal init; }

    /// <summary>The share of orders that met all demand; null for a problem that is no newsvendor.</summary>
    public double? ServiceLevel { get; internal init; }
}

/// <summary>Adds up the backtests of many series, without keeping them. It is for one thread at a time.</summary>
public sealed class BacktestTotal
{
    private readonly List<Tally> _tallies = [];

    /// <summary>The totals so far, in the order of each backtest's policies.</summary>
    public IReadOnlyList<PolicyTotal> Policies => Array.AsReadOnly(_tallies.Select(tally => tally.Total()).ToArray());

    /// <summary>Adds one backtest.</summary>
    /// <typeparam name="T">What is reported of each policy.</typeparam>
    /// <param name="result">It must have the same policies as those before.</param>
    /// <param name="dates">The date of each row of its history, or null to match the series by row.</param>
    public void Add<T>(BacktestResult<T> result, IReadOnlyList<DateTime>? dates)
        where T : PolicyResult
    {
        ArgumentNullException.ThrowIfNull(result);
        if (_tallies.Count > 0 && !_tallies.Select(tally => tally.Policy).SequenceEqual(result.Policies.Select(each => each.Policy)))
        {
            throw new ArgumentException("The backtest has other policies than those before.", nameof(result));
        }

        IReadOnlyList<BacktestPeriod> periods = result.Policies[0].Periods;
        Require.AtLeast(dates?.Count ?? int.MaxValue, periods[periods.Count - 1].Row + 1, "number of dates");
        for (int p = 0; p < result.Policies.Count; p++)
        {
            if (p == _tallies.Count)
            {
                _tallies.Add(new Tally(result.Policies[p].Policy, result.Policies[p].RadiusRule));
            }

            _tallies[p].Add(result.Policies[p], result.Policies[0] as CostResult, dates);
        }
    }

    private sealed class Tally(Policy policy, RadiusRule rule)
    {
        private readonly SortedDictionary<long, (double Cost, double Baseline)> _byDate = [];
        private int _periods, _failures, _decided, _bounded;
        private double _sum, _bounds, _served, _orders;

        public Policy Policy => policy;

        public void Add(PolicyResult result, CostResult? baseline, IReadOnlyList<DateTime>? dates)
        {
            IReadOnlyList<double> values = (result as CostResult)?.Costs ?? ((ReturnResult)result).Returns;
            (_periods, _failures) = (_periods + values.Count, _failures + result.Failures);
            int before = _decided;
            for (int t = 0; t < values.Count; t++)
            {
                BacktestPeriod period = result.Periods[t];
                (_sum, _decided) = double.IsNaN(values[t]) ? (_sum, _decided) : (_sum + values[t], _decided + 1);
                (_bounds, _bounded) = double.IsFinite(period.Bound) ? (_bounds + period.Bound, _bounded + 1) : (_bounds, _bounded);
                if (baseline is not null && !double.IsNaN(values[t] + baseline.Costs[t]))
                {
                    long date = dates?[period.Row].Ticks ?? period.Row;
                    _byDate.TryGetValue(date, out (double Cost, double Baseline) sums);
                    _byDate[date] = (sums.Cost + values[t], sums.Baseline + baseline.Costs[t]);
                }
            }

            foreach (ItemResult item in _decided > before ? (result as CostResult)?.Items ?? [] : [])
            {
                (_served, _orders) = (_served + item.ServiceLevel * (_decided - before), _orders + _decided - before);
            }
        }

        public PolicyTotal Total()
        {
            (double? saving, double? error) =
                CostResult.Compare([.. _byDate.Values.Select(sums => sums.Cost)], [.. _byDate.Values.Select(sums => sums.Baseline)]);
            return new PolicyTotal(policy, rule)
            {
                Periods = _periods,
                Failures = _failures,
                Sum = _sum,
                Mean = _sum / _decided,
                MeanBound = _bounds / _bounded,
                Saving = saving,
                SavingStandardError = error,
                ServiceLevel = _orders > 0 ? _served / _orders : null,
            };
        }
    }
}
