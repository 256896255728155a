namespace NwDroEngine.Tuning;

/// <summary>A kernel and a shift, with what they cost in validation.</summary>
internal sealed record Candidate(Kernel Kernel, Shift Shift, Losses Losses);

/// <summary>
/// Searches the bandwidths under one shift. It starts from equal weights, and each step away must earn its place.
/// </summary>
/// <remarks>The search uses the Gaussian kernel, whose cost is the smoothest. Another shape takes over its ratios.</remarks>
internal sealed class KernelSearch(History history, Kernel family, Shift shift, KernelLoss loss)
{
    /// <summary>
    /// The standard errors by which one of many covariates must win to come in, and by which it must win to stay or move.
    /// </summary>
    private const double EntryMargin = 2, MoveMargin = 0.5;

    /// <summary>The standard errors by which the best point of a grid must win.</summary>
    private const double GridMargin = 1.5;

    /// <summary>The standard errors by which a bandwidth for each covariate must beat one for all, or the reverse.</summary>
    private const double SeparateMargin = 1;

    /// <summary>This leaves an effective sample of some two dozen rows.</summary>
    private const double ShortestHalfLife = 8;

    /// <summary>The search of a grid ends after this many steps in a row that are no better than its best.</summary>
    private const int Patience = 3;

    /// <summary>
    /// Only the most promising covariates get bandwidths of their own. No history fills more dimensions than this.
    /// </summary>
    private const int MostSwept = 16;

    private const int MostSteps = 24;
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
        Candidate shared = SearchGrid(uniform, step => Gaussian([2 * TypicalDistance * Math.Pow(0.5, step / 2.0)]));
        Candidate best = shared.Losses.Beats(uniform.Losses, GridMargin) ? shared : uniform;

        // Adding covariates one by one finds the few that matter; starting from all finds those that matter only together.
        Candidate separate = Refine(uniform);
        if (_varying.Length <= MostSwept && best.Losses.Beats(separate.Losses, SeparateMargin))
        {
            separate = Refine(best);
        }

        best = separate.Losses.Beats(best.Losses, SeparateMargin) ? separate : best;
        best = best == uniform || family.Shape == KernelShape.Gaussian ? best : SearchGrid(uniform, step => Shaped(best.Kernel, step));
        return history.IsTimeOrdered ? WithFading(best) : best;
    }

    /// <summary>Three kernels from wide to narrow that treat all covariates alike.</summary>
    public IEnumerable<Candidate> Plain() =>
        ((int[])[2, 4, 6]).Select(step => Try(Shaped(Gaussian([TypicalDistance / 2]), step)));

    public Candidate Try(Kernel kernel) => new(kernel, shift, loss.Of(kernel));

    private Kernel Gaussian(double[] bandwidths) => new(KernelShape.Gaussian, bandwidths, 0, family.Scaling, null);

    private double Unit(int covariate) =>
        family.Scaling == Scaling.Standard || history.CovariateAt(covariate).IsText ? 1 : history.Summary(covariate).Deviation;

    /// <summary>Descends from wide kernels to narrow ones, and returns the cheapest.</summary>
    private Candidate SearchGrid(Candidate best, Func<int, Kernel> kernelAt)
    {
        for (int step = 0, misses = -Patience; step < MostSteps && misses < Patience; step++)
        {
            Candidate next = Try(kernelAt(step));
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
            Candidate kept = moved.Losses.Beats(current.Losses, MoveMargin) ? moved : current;
            Candidate dropped = With(current, covariate, double.PositiveInfinity);
            return kept.Losses.Beats(dropped.Losses, MoveMargin) ? kept : dropped;
        }

        Candidate entered =
            EntryWidths.Select(entry => With(current, covariate, entry * Unit(covariate))).MinBy(next => next.Losses.Mean)!;
        entered = entered.Losses.Beats(current.Losses, 0) ? Descend(entered, covariate) : entered;
        return entered.Losses.Beats(current.Losses, EntryMargin) ? entered : current;
    }

    private Candidate Descend(Candidate start, int covariate)
    {
        Candidate best = start;
        foreach (double factor in (double[])[0.6, 1 / 0.6])
        {
            for (int step = 0; step < MostSteps; step++)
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
    private Candidate WithFading(Candidate lasting)
    {
        double HalfLife(int step) => Math.Max(ShortestHalfLife, Math.Round(history.Count * Math.Pow(0.6, step + 1)));

        Candidate fading = SearchGrid(lasting, step => lasting.Kernel.WithHalfLife(HalfLife(step)));
        return fading.Losses.Beats(lasting.Losses, GridMargin) ? fading : lasting;
    }

    /// <summary>
    /// The caller's shape with the ratios of a Gaussian kernel's bandwidths. Each step is narrower than the last.
    /// </summary>
    private Kernel Shaped(Kernel gaussian, int step)
    {
        var kernel = new Kernel(family.Shape, gaussian.Bandwidths.ToArray(), 0, family.Scaling, family.Profile);
        return family.Shape == KernelShape.NearestNeighbors
            ? kernel.Resized(1, Math.Max(1, (int)(loss.MeanTraining * Math.Pow(0.65, step + 1))))
            : kernel.Resized(4 * Math.Pow(0.72, step), 0);
    }
}
