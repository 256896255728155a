using NwDroEngine.Forecasting;
using NwDroEngine.Tuning;

namespace NwDroEngine;

/// <summary>
/// A way to estimate the distribution of the outcomes given the covariates: it is fitted to a history, and then gives a weighted sample
/// for any query. A <see cref="Kernel"/> is one. Derive from this class to use your own in any rule or backtest.
/// </summary>
public abstract class Conditioning
{
    /// <summary>Starts a conditioning of the caller's own.</summary>
    protected Conditioning()
    {
    }

    /// <summary>The weights of a random forest: a kernel that learns its own shape, from numbers and labels alike.</summary>
    public static Conditioning Forest { get; } = new ForestConditioning(mixes: false);

    /// <summary>
    /// Forest weights mixed with outcomes that a regression and a forest shift to the query, with a spread that follows the level. It is
    /// the default for every problem but a portfolio, and does not depend on the costs.
    /// </summary>
    public static Conditioning Mixture { get; } = new ForestConditioning(mixes: true);

    /// <summary>Learns from a history. Validation calls this for parts of the history too, on several threads at once.</summary>
    /// <param name="history">The rows to learn from.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>
    /// The sample for a query, whose values come in the order of the covariates. Several threads may call it at once. Censoring and
    /// <see cref="Outlook.Precedents"/> need one point for each row of the history, in its order; otherwise any points will do.
    /// </returns>
    public abstract Func<Query, WeightedSample> Fit(History history, CancellationToken cancellation = default);

    /// <summary>Settles whatever this method leaves to the data.</summary>
    internal virtual Choice Choose(Tuner tuner) => tuner.Scored(new CallerChoice(this));
}
