namespace NwDroEngine.Tuning;

/// <summary>A kernel and a shift, with what they cost in validation.</summary>
internal sealed record Candidate(Kernel Kernel, Shift Shift, Losses Losses);

/// <summary>
/// Searches the bandwidths under one shift. It starts from equal weights, and each step away must earn its place.
/// </summary>
/// <remarks>The search uses the Gaussian kernel, whose cost is the smoothest. Another shape takes over its ratios.</remarks>
internal sealed class KernelSearch(History history, Kernel family, Shift shift, QuickJudge judge)
{
    /// <summary>
    /// The standard errors by which one of many covariates must win to come in, and by which it must win to stay or move.
    /// </summary>
    private const double EntryBar = 2, MoveBar = 0.5;

    /// <summary>The standard errors by which the best rung of a ladder must win.</summary>
    private const double LadderBar = 1.5;

    /// <summary>The standard errors by which a bandwidth for each covariate must beat one for all, or the reverse.</summary>
    private const double SeparateBar = 1;

    /// <summary>This leaves an effective sample of some two dozen rows.</summary>
    private const double ShortestHalfLife = 8;

    /// <summary>A ladder of bandwidths ends after this many rungs in a row that are no better than its best.</summary>
    private const int Patience = 3;

    /// <summary>
    /// Only the most promising covariates get bandwidths of their own. No history fills more dimensions than this.
    /// </summary>
    private const int MostSwept = 16;

    private const int MostRungs = 24;
    private const int MostSweeps = 3;

    /// <summary>The bandwidths, in standard deviations, at which a covariate that is left out tries to come in.</summary>
    private static readonly double[] EntryWidths = [2, 0.7, 0.25];

    private readonly Dictionary<double[], Candidate> _tried = new(EqualityComparer<double[]>.Create(
        (left, right) => left.AsSpan().SequenceEqual(right), widths => widths.Aggregate(0, HashCode.Combine)));

    private readonly int[] _varying = [.. Enumerable.Range(0, history.CovariateCount).Where(j => !history.Summary(j).IsConstant)];

    /// <summary>A bandwidth that, shared by all covariates, reaches from one typical row to another.</summary>
    private double TypicalDistance => Math.Sqrt(2) * _varying.Select(Unit).Aggregate(0.0, double.Hypot);

    public Candidate Run()
    {
        Candidate uniform = Try(Kernel.Uniform);
        Candidate shared = Ladder(uniform, rung => Gaussian([2 * TypicalDistance * Math.Pow(0.5, rung / 2.0)]));
        Candidate best = shared.Losses.Beats(uniform.Losses, LadderBar) ? shared : uniform;

        // Adding covariates one by one finds the few that matter; starting from all finds those that matter only together.
        Candidate separate = Refine(uniform);
        if (_varying.Length <= MostSwept && best.Losses.Beats(separate.Losses, SeparateBar))
        {
            separate = Refine(best);
        }

        best = separate.Losses.Beats(best.Losses, SeparateBar) ? separate : best;
        best = best == uniform || family.Shape == KernelShape.Gaussian ? best : Ladder(uniform, rung => Shaped(best.Kernel, rung));
        return history.IsTimeOrdered ? Forget(best) : best;
    }

    /// <summary>Three kernels from wide to narrow that treat all covariates alike.</summary>
    public IEnumerable<Candidate> Plain() =>
        ((int[])[2, 4, 6]).Select(rung => Try(Shaped(Gaussian([TypicalDistance / 2]), rung)));

    public Candidate Try(Kernel kernel) => new(kernel, shift, judge.Judge(kernel));

    private Kernel Gaussian(double[] bandwidths) => new(KernelShape.Gaussian, bandwidths, 0, family.Scaling, null);

    private double Unit(int covariate) =>
        family.Scaling == Scaling.Standard || history.CovariateAt(covariate).IsText ? 1 : history.Summary(covariate).Deviation;

    /// <summary>Descends from wide kernels to narrow ones, and returns the cheapest.</summary>
    private Candidate Ladder(Candidate best, Func<int, Kernel> kernelAt)
    {
        for (int rung = 0, misses = -Patience; rung < MostRungs && misses < Patience; rung++)
        {
            Candidate next = Try(kernelAt(rung));
            (best, misses) = next.Losses.Beats(best.Losses, 0) ? (next, Math.Min(misses + 1, 0)) : (best, misses + 1);
        }

        return best;
    }

    /// <summary>Sweeps over the covariates, the most promising first, until no bandwidth wants to move.</summary>
    private Candidate Refine(Candidate best)
    {
        Candidate start = best;
        Candidate[] alone = Array.ConvertAll(_varying, j => Move(start, j));
        if (Array.TrueForAll(alone, candidate => candidate == start))
        {
            return start;
        }

        int[] order =
            [.. Enumerable.Range(0, _varying.Length).OrderBy(k => alone[k].Losses.Mean).Select(k => _varying[k]).Take(MostSwept)];
        for (int step = 0, still = 0; step < MostSweeps * order.Length && still < order.Length; step++)
        {
            Candidate next = Move(best, order[step % order.Length]);
            (best, still) = (next, next == best ? still + 1 : 1);
        }

        return best;
    }

    /// <summary>The best bandwidth for one covariate, the others staying as they are.</summary>
    private Candidate Move(Candidate current, int covariate)
    {
        double width = current.Kernel.BandwidthOf(covariate);
        if (double.IsFinite(width))
        {
            Candidate moved = Descend(current, covariate);
            Candidate kept = moved.Losses.Beats(current.Losses, MoveBar) ? moved : current;
            Candidate dropped = With(current, covariate, double.PositiveInfinity);
            return kept.Losses.Beats(dropped.Losses, MoveBar) ? kept : dropped;
        }

        Candidate entered =
            EntryWidths.Select(entry => With(current, covariate, entry * Unit(covariate))).MinBy(next => next.Losses.Mean)!;
        entered = entered.Losses.Beats(current.Losses, 0) ? Descend(entered, covariate) : entered;
        return entered.Losses.Beats(current.Losses, EntryBar) ? entered : current;
    }

    private Candidate Descend(Candidate start, int covariate)
    {
        Candidate best = start;
        foreach (double factor in (double[])[0.6, 1 / 0.6])
        {
            for (int step = 0; step < MostRungs; step++)
            {
                Candidate next = With(best, covariate, best.Kernel.BandwidthOf(covariate) * factor);
                if (!next.Losses.Beats(best.Losses, 0))
                {
                    break;
                }

                best = next;
            }

            if (best != start)
            {
                break;
            }
        }

        return best;
    }

    private Candidate With(Candidate current, int covariate, double width)
    {
        double[] widths = [.. Enumerable.Range(0, history.CovariateCount).Select(current.Kernel.BandwidthOf)];
        widths[covariate] = width;
        if (!_tried.TryGetValue(widths, out Candidate? known))
        {
            _tried[widths] = known = Try(Gaussian(widths));
        }

        return known;
    }

    /// <summary>Lets old rows fade, if the outcomes drift in a way that the covariates do not explain.</summary>
    private Candidate Forget(Candidate lasting)
    {
        double HalfLife(int rung) => Math.Max(ShortestHalfLife, Math.Round(history.Count * Math.Pow(0.6, rung + 1)));

        Candidate fading = Ladder(lasting, rung => lasting.Kernel.WithHalfLife(HalfLife(rung)));
        return fading.Losses.Beats(lasting.Losses, LadderBar) ? fading : lasting;
    }

    /// <summary>
    /// The caller's shape with the ratios of a Gaussian kernel's bandwidths. Each rung is narrower than the last.
    /// </summary>
    private Kernel Shaped(Kernel gaussian, int rung)
    {
        var kernel = new Kernel(family.Shape, gaussian.Bandwidths.ToArray(), 0, family.Scaling, family.Profile);
        return family.Shape == KernelShape.NearestNeighbors
            ? kernel.Resized(1, Math.Max(1, (int)(judge.MeanTraining * Math.Pow(0.65, rung + 1))))
            : kernel.Resized(4 * Math.Pow(0.72, rung), 0);
    }
}
