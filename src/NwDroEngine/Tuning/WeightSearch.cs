namespace NwDroEngine.Tuning;

/// <summary>
/// Chooses the shift and the kernel together, preferring the simpler unless validation clearly favours the richer.
/// </summary>
/// <remarks>
/// The shift comes first, because its validation cost is honest: its penalties were not chosen on the held-out rows. A searched
/// kernel's cost is flattered by the search, so it must win by more.
/// </remarks>
internal sealed class WeightSearch(RobustProblem problem, History history, FitOptions options, Validation validation, Trials trials)
{
    /// <summary>The standard errors by which a richer shift must win.</summary>
    private const double ShiftBar = 0.75;

    /// <summary>The standard errors by which the winner of a search must win.</summary>
    private const double SearchBar = 1.5;

    /// <summary>The standard errors by which a richer finalist must win on the problem's own cost.</summary>
    private const double FinalBar = 1.25;

    public Candidate Run()
    {
        Shift[] shifts = options.TunesShift ? [Shift.None, Shift.Linear, Shift.Curved] : [options.Shift ?? Shift.None];
        KernelSearch[] searches = Array.ConvertAll(
            shifts, shift => new KernelSearch(history, options.Kernel, shift, new QuickJudge(problem, validation, shift)));
        Candidate[] starts =
            Array.ConvertAll(searches, search => search.Try(options.Kernel.NeedsTuning ? Kernel.Uniform : options.Kernel));
        int first = Array.IndexOf(starts, Simplest(starts, ShiftBar));
        Candidate best = starts[first];
        if (options.Kernel.NeedsTuning)
        {
            // Kernels alone may see what no shift can, and a shift that lost narrowly may win with a kernel's help.
            int second = first > 0 ? 0 : Array.IndexOf(starts, starts.MinBy(start => start.Losses.Mean));
            best = Simplest(((int[])[first, second]).Distinct().Select(k => searches[k].Run()), SearchBar);
        }

        if (problem is Newsvendor)
        {
            return best;
        }

        // So far only the mean was judged. Where the covariates tell little of it, they may still tell of the spread.
        bool looksFurther =
            options.Kernel.NeedsTuning && !trials.Validation.IsTight && best.Losses.Mean > 0.9 * starts[0].Losses.Mean;
        Candidate[] finalists = [starts[0], starts[first], best, .. looksFurther ? searches[0].Plain() : []];
        return Simplest(
            finalists.DistinctBy(next => (next.Kernel, next.Shift))
                .Select(next => next with { Losses = trials.Judge(next.Kernel, next.Shift) }),
            FinalBar);
    }

    /// <summary>The candidates run from simple to rich, and each must beat the best of those before it.</summary>
    private static Candidate Simplest(IEnumerable<Candidate> candidates, double bar) =>
        candidates.Aggregate((best, next) => next.Losses.Beats(best.Losses, bar) ? next : best);
}
