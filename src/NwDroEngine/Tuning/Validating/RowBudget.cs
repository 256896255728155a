namespace NwDroEngine.Tuning;

/// <summary>How many rows validation learns from in each fold, and how many it holds out in all.</summary>
/// <param name="Training">The most rows to learn from.</param>
/// <param name="HeldOut">The most rows to hold out.</param>
/// <param name="IsTight">Whether even the fewest rows worth holding out cost more than was meant.</param>
internal readonly record struct RowBudget(int Training, int HeldOut, bool IsTight)
{
    /// <summary>
    /// For judging without a solver. One judgement takes at most four million kernel values, some milliseconds, however long the
    /// history. The search grows with the covariates, so beyond sixteen it holds out fewer rows.
    /// </summary>
    public static RowBudget Quick(History history) =>
        new(4096, Math.Clamp(1024 * 16 / (1 + history.CovariateCount), 160, 1024), false);

    /// <summary>
    /// For a linear program at each held-out row. A program's time goes as its numbers, and beyond a few dozen outcomes as their
    /// square; a million such units to a judgement keep it near a second.
    /// </summary>
    public static RowBudget Solved(History history)
    {
        const int Training = 1024, Fewest = 32, Most = 160;
        double affordable = 1e6 / (Math.Min(history.Count, Training) * (double)history.Dimension * (1 + history.Dimension / 32.0));
        return new(Training, (int)Math.Clamp(affordable, Fewest, Most), affordable < Fewest);
    }
}
