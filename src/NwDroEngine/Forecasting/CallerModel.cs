using NwDroEngine.Tuning;

namespace NwDroEngine.Forecasting;

/// <summary>A caller's own conditioning. It has no settings that we can see, so other rows mean another fit.</summary>
internal sealed class CallerModel(Conditioning method, History history, CancellationToken cancellation) : ConditionalModel(history)
{
    private readonly Func<Query, WeightedSample> _given =
        method.Fit(history, cancellation) ?? throw new InvalidOperationException("The conditioning's Fit returned null.");

    public override Conditioning Method => method;

    public override string Describe() => "the caller's own";

    public override ConditionalModel MovedTo(History rows) => new CallerModel(method, rows, CancellationToken.None);

    public override RawForecast Given(ReadOnlySpan<double> point, Query? query, Scratch scratch)
    {
        WeightedSample sample =
            _given(query ?? History.Decode(point)) ?? throw new InvalidOperationException("The conditioning gave a null sample.");
        Require.Length(sample.Dimension, History.Dimension, "outcomes in the conditioning's sample", null);
        if (!History.Censored.IsEmpty)
        {
            Require.Length(
                sample.Count, History.Count, "points in the conditioning's sample (one for each row, as some are censored)", null);
        }

        return new RawForecast(sample);
    }
}

/// <summary>A caller's own conditioning, fitted afresh to each fold.</summary>
internal sealed record CallerChoice(Conditioning Method) : Choice
{
    public override ConditionalModel Fit(History history, FitMonitor monitor) => new CallerModel(Method, history, monitor.Cancellation);
}
