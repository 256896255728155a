using NwDroEngine.Forecasting;

namespace NwDroEngine.Tuning;

/// <summary>A conditioning with everything settled that it leaves to validation.</summary>
internal abstract record Choice
{
    /// <summary>The evidence for it, if there is any.</summary>
    public ValidationScore? Score { get; init; }

    /// <summary>The most folds to validate on. A method that is dear to fit has few.</summary>
    public virtual int Folds => Validation.MostFolds;

    /// <summary>Whether the points are the outcomes as they were.</summary>
    public virtual bool IsUnshifted => false;

    /// <summary>Whether the method's nominal costs are known to be near the realised ones, as a forest's are.</summary>
    public virtual bool IsCalibrated => false;

    /// <summary>How many rows in time order are worth one independent row, if the method has measured that.</summary>
    public virtual double? Redundancy => null;

    /// <summary>Whether every query gets the same sample of a history.</summary>
    public virtual bool IsBlindTo(History history) => false;

    /// <summary>The model of the whole history.</summary>
    public abstract ConditionalModel Fit(History history, FitMonitor monitor);

    /// <summary>The model of one fold's training rows.</summary>
    public virtual ConditionalModel Fit(Fold fold, FitMonitor monitor) => fold.Cached(GetType(), () => Fit(fold.Training, monitor));
}
