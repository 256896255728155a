namespace NwDroEngine.Robust;

/// <summary>A decision with its bounds. An auxiliary one is a device of the model, and messages do not name it.</summary>
internal sealed record DecisionVariable(string Name, Interval Bounds, bool IsAuxiliary = false);

/// <summary>Limits on a function of the decisions. The name reads as a noun: "the budget".</summary>
internal sealed record DecisionConstraint(string Name, Affine Value, Interval Limits, bool IsAuxiliary = false)
{
    /// <summary>The limits with room for the rounding of the terms at a decision: ten shares of at most 0.1 must make up 1.</summary>
    public Interval WidenedAt(double[] decision)
    {
        double Room(double limit) => double.IsFinite(limit) ? 1e-13 * (Math.Abs(limit) + Value.MagnitudeAt(decision)) : 0;
        return new Interval(Limits.Lower - Room(Limits.Lower), Limits.Upper + Room(Limits.Upper));
    }
}

/// <summary>The form that every problem takes: minimise the worst expected sum of maxima over constrained decisions.</summary>
internal sealed record CostModel(DecisionVariable[] Decisions, DecisionConstraint[] Constraints, Maximum[] Maxima, Support Support)
{
    public double CostAt(double[] decision, ReadOnlySpan<double> outcome)
    {
        double sum = 0;
        foreach (Maximum maximum in Maxima)
        {
            var own = new double[maximum.Outcomes.Length];
            maximum.Gather(outcome, own);
            sum += maximum.Pieces.Max(piece => piece.At(decision).At(own));
        }

        return sum;
    }

    /// <summary>
    /// The cost as maxima whose worst cases can be found apart, sharing only the transport budget. Maxima are multiplied out
    /// when an outcome, a face of the support or the ball's norm ties them together.
    /// </summary>
    public Maximum[] SeparateMaxima(WassersteinBall ball)
    {
        if (Maxima is [{ } only] && only.Outcomes.Length == Support.Box.Length)
        {
            return Maxima;
        }

        int[] outcomes = [.. Enumerable.Range(0, Support.Box.Length)];
        IEnumerable<int[]> ties = ball.IsSeparable
            ? Maxima.Select(maximum => maximum.Outcomes)
                .Concat(Support.Faces.Select(face => Array.ConvertAll(face.Excess.Terms, term => term.Index)))
            : [outcomes];
        int[] group = Groups(outcomes.Length, ties);
        ILookup<int, int> members = outcomes.ToLookup(j => group[j]);
        return
        [
            .. Maxima.Where(maximum => maximum.Outcomes.Length == 0),
            .. Maxima.Where(maximum => maximum.Outcomes.Length > 0)
                .GroupBy(maximum => group[maximum.Outcomes[0]])
                .Select(tied => Maximum.Expand([.. tied], [.. members[tied.Key]])),
        ];
    }

    private static int[] Groups(int count, IEnumerable<int[]> ties)
    {
        int[] group = [.. Enumerable.Range(0, count)];
        foreach (int[] tie in ties)
        {
            foreach (int outcome in tie.Where(outcome => group[outcome] != group[tie[0]]))
            {
                group.AsSpan().Replace(group[outcome], group[tie[0]]);
            }
        }

        return group;
    }
}
