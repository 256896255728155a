using NwDroEngine.Tuning;

namespace NwDroEngine.Forecasting;

/// <summary>
/// A conditioning fitted to rows that hold no wild cell. It is immutable, and is a function of its settings and its rows alone, so
/// that the same settings on the same rows give the same model.
/// </summary>
internal abstract class ConditionalModel(History history)
{
    public History History => history;

    /// <summary>The method, as a report names it.</summary>
    public abstract Conditioning Method { get; }

    /// <summary>Whether every query gets the same sample.</summary>
    public virtual bool IsBlind => false;

    /// <summary>Whether the outcomes have a part in the weights or the points, so that a wild one could steer them.</summary>
    public virtual bool Learns => true;

    /// <summary>The kind of shift that moves the points.</summary>
    public virtual Shift Shift => Shift.None;

    /// <summary>The kernel in use, or the Gaussian one whose weights are most like this model's.</summary>
    public virtual Kernel NearestKernel() => EquivalentKernel.Of(this);

    /// <summary>The weights in a few words.</summary>
    public abstract string Describe();

    /// <summary>Whether a covariate has any part in the sample.</summary>
    public virtual bool Uses(int covariate) => !history.Summary(covariate).IsConstant;

    /// <summary>The same settings on other rows.</summary>
    public abstract ConditionalModel MovedTo(History rows);

    /// <summary>The sample for a query. It may lie in the scratch space, and then lasts only until that is used again.</summary>
    /// <param name="point">The query, encoded.</param>
    /// <param name="query">The query as the caller gave it, if the point may hold a label that has no code.</param>
    /// <param name="scratch">Work space.</param>
    public abstract RawForecast Given(ReadOnlySpan<double> point, Query? query, Scratch scratch);
}

/// <summary>A model's sample, before the support and censoring are applied to it.</summary>
/// <param name="Sample">The points and weights.</param>
/// <param name="Leverage">The variance that fitted slopes add to its mean, as a share of one outcome's.</param>
/// <param name="Shifted">The sample's own array of points, if they were moved and so may have left the support.</param>
internal readonly record struct RawForecast(WeightedSample Sample, double Leverage = 0, double[]? Shifted = null);
