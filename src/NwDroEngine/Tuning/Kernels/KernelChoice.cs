using NwDroEngine.Forecasting;

namespace NwDroEngine.Tuning;

/// <summary>The kernel and shift to use.</summary>
/// <param name="Kernel">For the whole history.</param>
/// <param name="AsValidated">The same for the fewer rows of a fold.</param>
/// <param name="Shift">The shift.</param>
/// <param name="IsTuned">Whether the caller left the bandwidths open.</param>
internal sealed record KernelChoice(Kernel Kernel, Kernel AsValidated, Shift Shift, bool IsTuned = false) : Choice
{
    public override bool IsUnshifted => Shift == Shift.None;

    /// <summary>Chooses the bandwidths and the shift, where the caller left them open.</summary>
    public static KernelChoice Tune(Kernel family, Tuner tuner)
    {
        Kernel kernel = family.NeedsTuning ? Kernel.Uniform : family;
        var given = new KernelChoice(kernel, kernel, tuner.Options.Shift ?? Shift.None, family.NeedsTuning);
        string fallback = family.NeedsTuning ? "all rows get equal weight" : "the outcomes are not shifted";
        return (family.NeedsTuning || tuner.Options.TunesShift) && tuner.CanLearn(fallback) ? Search(family, tuner) : given;
    }

    public override bool IsBlindTo(History history) => IsUnshifted && new Weighting.Weigher(history, Kernel).IsBlind;

    public override ConditionalModel Fit(History history, FitMonitor monitor) =>
        new KernelModel(history, Kernel, Regression.Fit(history, Shift, monitor.Cancellation), IsTuned);

    public override ConditionalModel Fit(Fold fold, FitMonitor monitor) =>
        new KernelModel(fold.Training, AsValidated, fold.RegressionFor(Shift, monitor.Cancellation), isTuned: true);

    private static KernelChoice Search(Kernel family, Tuner tuner)
    {
        Validation quick = tuner.Quick(Validation.MostFolds);
        Trials trials = tuner.Solved(Validation.MostFolds);
        Candidate best = new WeightSearch(tuner, family, quick, trials).Run();
        Kernel kernel = family.NeedsTuning ? ForAllRows(best.Kernel, tuner.History, quick) : best.Kernel;
        var choice = new KernelChoice(kernel, best.Kernel, best.Shift, family.NeedsTuning);
        return (KernelChoice)tuner.Scored(choice, tuner.Problem.Pinball is null && !tuner.Monitor.WasCutShort ? best.Losses : null);
    }

    /// <summary>Validation saw fewer rows than there are. The best bandwidth shrinks as n^(−1/(4 + covariates)).</summary>
    private static Kernel ForAllRows(Kernel kernel, History history, Validation validation)
    {
        int used = Enumerable.Range(0, history.CovariateCount)
            .Count(j => double.IsFinite(kernel.BandwidthOf(j)) && !history.Summary(j).IsConstant);
        double growth = history.Count / validation.MeanTraining, shrink = Math.Pow(growth, -1.0 / (4 + used));
        return used == 0 ? (double.IsFinite(kernel.HalfLife) ? Kernel.Uniform.WithHalfLife(kernel.HalfLife) : Kernel.Uniform)
            : kernel.Shape == KernelShape.NearestNeighbors
            ? kernel.Resized(1, (int)Math.Round(kernel.Neighbors * growth * Math.Pow(shrink, used)))
            : kernel.Resized(shrink, 0);
    }
}
