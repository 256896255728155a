namespace NwDroEngine.Tuning;

/// <summary>
/// Chooses the shift and the kernel together, preferring the simpler unless validation clearly favours the richer.
/// </summary>
/// <remarks>
/// The shift comes first, because its validation cost is honest: its penalties were not chosen on the held-out rows. A searched
/// kernel's cost is flattered by the search, so it must win by more.
/// </remarks>
internal sealed class WeightSearch(Tuner tuner, Kernel family, Validation validation, Trials trials)
{
    /// <summary>The standard errors by which a richer shift must win.</summary>
    private const double ShiftMargin = 0.75;

    /// <summary>The standard errors by which the winner of a search must win.</summary>
    private const double SearchMargin = 1.5;

    /// <summary>The standard errors by which a richer finalist must win on the problem's own cost.</summary>
    private const double FinalMargin = 1.25;

    public Candidate Run()
    {
        Shift[] shifts = tuner.Options.TunesShift ? [Shift.None, Shift.Linear, Shift.Curved] : [tuner.Options.Shift ?? Shift.None];
        KernelSearch[] searches = Array.ConvertAll(
            shifts, shift => new KernelSearch(tuner.History, family, shift, new KernelLoss(tuner.Problem, validation, shift)));
        Candidate[] starts =
            Array.ConvertAll(searches, search => search.Try(family.NeedsTuning ? Kernel.Uniform : family));
        int first = Array.IndexOf(starts, Simplest(starts, ShiftMargin));
        Candidate best = starts[first];
        if (family.NeedsTuning)
        {
            // Kernels alone may see what no shift can, and a shift that lost narrowly may win with a kernel's help.
            int second = first > 0 ? 0 : Array.IndexOf(starts, starts.MinBy(start => start.Losses.Mean));
            best = Simplest(((int[])[first, second]).Distinct().Select(k => searches[k].Run()), SearchMargin);
        }

        if (tuner.Problem.Pinball is not null || tuner.Monitor.IsSpent())
        {
            return best;
        }

        // So far only the mean was judged. Where the covariates tell little of it, they may still tell of the spread.
        bool looksFurther =
            family.NeedsTuning && !trials.Validation.IsTight && best.Losses.Mean > 0.9 * starts[0].Losses.Mean;
        Candidate[] finalists = [starts[0], starts[first], best, .. looksFurther ? searches[0].Plain() : []];
        Candidate winner = Simplest(
            finalists.DistinctBy(next => (next.Kernel, next.Shift))
                .Select(next => next with { Losses = trials.LossesOf(new KernelChoice(next.Kernel, next.Kernel, next.Shift)) }),
            FinalMargin);
        return tuner.Monitor.WasCutShort ? best : winner;
    }

    /// <summary>The candidates run from simple to rich, and each must beat the best of those before it.</summary>
    private static Candidate Simplest(IEnumerable<Candidate> candidates, double margin) =>
        candidates.Aggregate((best, next) => next.Losses.Beats(best.Losses, margin) ? next : best);
}
