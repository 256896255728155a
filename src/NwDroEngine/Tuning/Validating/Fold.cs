namespace NwDroEngine.Tuning;

/// <summary>Rows to learn from, and other rows on which to judge what was learnt.</summary>
internal sealed class Fold(History training, History heldOut, int[] places)
{
    private readonly Dictionary<object, object?> _fitted = [];

    public History Training => training;

    public History HeldOut => heldOut;

    /// <summary>Where each held-out row stands among those of all folds, which keep the history's order.</summary>
    public int[] Places => places;

    /// <summary>The encoded covariates of each held-out row.</summary>
    public double[][] Queries { get; } = [.. Enumerable.Range(0, heldOut.Count).Select(heldOut.Encoded)];

    /// <summary>Something fitted to the training rows, on first use. Only one thread works on a fold at a time.</summary>
    public T Cached<T>(object key, Func<T> fit) => (T)(_fitted.TryGetValue(key, out object? known) ? known : _fitted[key] = fit())!;

    public Regression? RegressionFor(Shift shift, CancellationToken cancellation) =>
        Cached(shift, () => Regression.Fit(training, shift, cancellation));
}
