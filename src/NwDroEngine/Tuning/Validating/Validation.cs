using NwDroEngine.Lp;
using NwDroEngine.Weighting;

namespace NwDroEngine.Tuning;

/// <summary>
/// A history cut into folds of bounded size, so that neither time nor memory grows with the square of its length.
/// </summary>
/// <remarks>
/// Rows in time order are judged forwards: the last two thirds are cut into blocks, and each is predicted from the rows before
/// it that are at least <see cref="FitOptions.Gap"/> older than its first. Other rows are dealt into folds at random, and each fold is
/// predicted from the rest.
/// </remarks>
internal sealed class Validation
{
    /// <summary>With fewer rows, any comparison of two choices is noise.</summary>
    public const int LeastRows = 12;

    public const int MostFolds = 10;

    private readonly int _threads;

    /// <summary>Cuts a history for which validation <see cref="IsPossible"/>.</summary>
    public Validation(History history, RowBudget budget, int mostFolds, FitOptions options, FitMonitor monitor)
    {
        _threads = options.Solver.Threads;
        Monitor = monitor;
        IsTight = budget.IsTight;
        var random = new SeededRandom(options.Seed);
        int[] rows = UsableRows(history);
        int unknown = options.Gap - 1, first = history.IsTimeOrdered ? unknown + (rows.Length - unknown) / 3 : 0;
        int folds = Math.Min(mostFolds, rows.Length - first);
        int[] foldOf = FoldOfEachRow(history, rows[first..], folds, random);
        int[] heldOut = HeldOutRows(history, rows[first..], budget.HeldOut, random);
        var made = new List<Fold>();
        for (int fold = 0; fold < folds; fold++)
        {
            int[] places = [.. Enumerable.Range(0, heldOut.Length).Where(place => foldOf[heldOut[place]] == fold)];
            int newest = Array.IndexOf(foldOf, fold) - options.Gap;
            int[] training = Array.FindAll(rows, row => history.IsTimeOrdered ? row <= newest : foldOf[row] != fold);
            if (places.Length > 0)
            {
                History judged = history.Gather(Array.ConvertAll(places, place => heldOut[place]));
                made.Add(new Fold(history.Gather(random.Choose(training, budget.Training)), judged, places));
            }
        }

        Folds = [.. made];
        Count = heldOut.Length;
        DistinctCount = Math.Min(Count, EffectiveRows(history, rows[first..]));
        IsTimeOrdered = history.IsTimeOrdered;
    }

    public Fold[] Folds { get; }

    /// <summary>The number of held-out rows in all folds.</summary>
    public int Count { get; }

    /// <summary>How many independent rows those are worth: fewer, when the caller's own weights made some repeat.</summary>
    public double DistinctCount { get; }

    public bool IsTimeOrdered { get; }

    /// <inheritdoc cref="RowBudget.IsTight"/>
    public bool IsTight { get; }

    public FitMonitor Monitor { get; }

    /// <summary>The mean number of rows that a held-out row is predicted from.</summary>
    public double MeanTraining => Folds.Sum(fold => (double)fold.Training.Count * fold.Places.Length) / Count;

    public static bool IsPossible(History history, int gap) =>
        (history.OwnWeights.IsEmpty ? history.Count : EffectiveRows(history, UsableRows(history))) - (gap - 1) > LeastRows - 0.5;

    /// <summary>Runs a job on each fold, by its number. Later folds are the larger, so they start first.</summary>
    public void ForEachFold(Action<int> job) =>
        Workers.For(Folds.Length, _threads, (_, k) => job(Folds.Length - 1 - k), Monitor.Cancellation);

    private static int[] UsableRows(History history) =>
        [.. Enumerable.Range(0, history.Count).Where(row => history.OwnWeights.IsEmpty || history.OwnWeights[row] > 0)];

    private static double EffectiveRows(History history, int[] rows) => history.OwnWeights.IsEmpty || rows.Length == 0
        ? rows.Length
        : 1 / Sums.OfSquares(WeightedSample.Normalised(History.Gather(history.OwnWeights, 1, rows), rows.Length));

    /// <summary>−1 marks a row that is never held out.</summary>
    private static int[] FoldOfEachRow(History history, int[] judged, int folds, SeededRandom random)
    {
        if (!history.IsTimeOrdered)
        {
            random.Shuffle(judged);
        }

        var foldOf = new int[history.Count];
        Array.Fill(foldOf, -1);
        for (int k = 0; k < judged.Length; k++)
        {
            foldOf[judged[k]] = (int)((long)k * folds / judged.Length);
        }

        return foldOf;
    }

    /// <summary>
    /// Under the caller's own weights, rows are drawn in proportion to them, so that a plain mean is the weighted one.
    /// </summary>
    private static int[] HeldOutRows(History history, int[] judged, int most, SeededRandom random)
    {
        if (history.OwnWeights.IsEmpty)
        {
            return random.Choose(judged, most);
        }

        double[] shares = WeightedSample.Normalised(History.Gather(history.OwnWeights, 1, judged), judged.Length);
        return Array.ConvertAll(Resampling.Rows(shares, Math.Min(most, judged.Length)), at => judged[at]);
    }
}
