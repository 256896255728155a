using NwDroEngine.Forecasting;
using NwDroEngine.Weighting;

namespace NwDroEngine.Tuning;

/// <summary>Today's distribution of the outcomes, and how much is known about it.</summary>
/// <param name="Sample">The shifted outcomes with their weights.</param>
/// <param name="Leverage">The variance that the shift's slopes add to its mean, as a share of one outcome's.</param>
internal readonly record struct Forecast(WeightedSample Sample, double Leverage)
{
    /// <summary>Below this effective sample size, a decision is little more than a guess.</summary>
    private const double FewSamples = 5 - 1e-9;

    /// <summary>The censored weight that draws a warning, for a decision that is no quantile.</summary>
    private const double MuchUnseen = 0.05;

    /// <summary>The sample without its wild outcomes, if it has any. The radius is sized on it.</summary>
    public WeightedSample? Ordinary { get; init; }

    /// <summary>The weight of censored points that no exact point lies above.</summary>
    public double Unseen { get; init; }

    public bool IsThin => Sample.EffectiveSize < FewSamples;

    /// <summary>Whether the decision depends on outcomes that the history shows only lower limits of.</summary>
    public bool HidesLevel(RobustProblem problem) => Unseen > (problem.Pinball?.Tail ?? MuchUnseen) * (1 + 1e-9);
}

/// <summary>
/// Turns a query into a forecast. Around any model it keeps shifted points in the support, applies censoring, and keeps wild cells
/// from the model. Threads may share it.
/// </summary>
internal sealed class Forecaster
{
    private readonly RobustProblem? _problem;
    private readonly OrdinaryRows _rows;

    /// <summary>Wraps a model.</summary>
    /// <param name="problem">Gives the support, or null for none.</param>
    /// <param name="history">All the rows.</param>
    /// <param name="rows">The same rows, sorted into ordinary and wild.</param>
    /// <param name="model">Fitted to the ordinary rows.</param>
    public Forecaster(RobustProblem? problem, History history, OrdinaryRows rows, ConditionalModel model)
    {
        (_problem, History, _rows, Model) = (problem, history, rows, model);
        if (rows.OmitsAny && !model.Learns)
        {
            Model = model.MovedTo(history.WildCovariates.Imputed);
        }
    }

    public History History { get; }

    public ConditionalModel Model { get; }

    /// <summary>The same settings on other rows.</summary>
    public Forecaster MovedTo(History history)
    {
        var rows = new OrdinaryRows(history, setsWildAside: Model.Learns);
        return new Forecaster(_problem, history, rows, Model.MovedTo(rows.Rows));
    }

    /// <summary>The forecast. If it is written to a scratch space, it lasts only until that is used again.</summary>
    /// <param name="point">The query, encoded.</param>
    /// <param name="scratch">Work space.</param>
    /// <param name="query">The query as the caller gave it, if the point may hold a label that has no code.</param>
    public Forecast Given(ReadOnlySpan<double> point, Scratch? scratch = null, Query? query = null)
    {
        Forecast forecast = Complete(_problem, Model, History.WildCovariates.Impute(point), query, scratch ?? new Scratch());
        return Model.History.Count == History.Count
            ? forecast
            : forecast with { Sample = _rows.Restore(forecast.Sample), Ordinary = forecast.Sample };
    }

    /// <summary>A model's sample, brought into the support and corrected for censoring.</summary>
    public static Forecast Complete(
        RobustProblem? problem, ConditionalModel model, ReadOnlySpan<double> point, Query? query, Scratch scratch)
    {
        (WeightedSample sample, double leverage, double[]? shifted) = model.Given(point, query, scratch);
        if (shifted is not null && problem is not null)
        {
            ReadOnlySpan<double> outcomes = model.History.Outcomes;
            for (int start = 0, d = sample.Dimension; start < shifted.Length; start += d)
            {
                problem.ClipToSupport(shifted.AsSpan(start, d), outcomes.Slice(start, d));
            }
        }

        if (model.History.Censored.IsEmpty)
        {
            return new Forecast(sample, leverage);
        }

        double[] weights = sample.Weights.ToArray();
        double unseen = KaplanMeier.Redistribute(sample.Points, model.History.Censored, weights);
        return new Forecast(WeightedSample.Wrap(sample.Points.ToArray(), 0, 1, weights), leverage) { Unseen = unseen };
    }
}
