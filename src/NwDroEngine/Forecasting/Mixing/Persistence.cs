using NwDroEngine.Tuning;
using NwDroEngine.Weighting;

namespace NwDroEngine.Forecasting;

/// <summary>
/// What a regression's errors in time order say about the periods after them. Such errors come in spells, so the latest spell tells where
/// the level now stands, and the fit is less certain than its number of rows suggests.
/// </summary>
/// <param name="HalfLife">In rows, that of the exponential smoothing that estimates the level.</param>
/// <param name="Redundancy">How many rows are worth one independent row: the long-run variance of the errors over their variance.</param>
internal sealed record Persistence(double HalfLife, double Redundancy)
{
    /// <summary>The half-life is this share of the history, since a rule that rests on more rows tends to serve for longer.</summary>
    private const double HalfLifeShare = 0.02, LeastHalfLife = 3;

    /// <summary>The level is shrunk towards the regression's as if by this many rows with no error.</summary>
    private const double PriorRows = 5;

    /// <summary>A row is measured against the level as it was known up to this many half-lives before.</summary>
    private const double FarthestHorizon = 5;

    /// <summary>The smoothed level lags, so that of a row's own spell is read this many half-lives after it.</summary>
    private const double Settling = 2;

    /// <summary>
    /// A drift counts for at most this many times the median one. A launch is already in the latest level, and would otherwise be
    /// expected to happen again.
    /// </summary>
    private const double MostDrift = 1.5;

    /// <summary>The spells that misled the fit are followed by others as large.</summary>
    private const double Spells = 2;

    private const double GoldenSection = 0.618034;

    /// <summary>Estimates both from errors in rows of d. The redundancy is the mean over the outcomes.</summary>
    public static Persistence Of(double[] errors, int d)
    {
        int n = errors.Length / d;
        double RedundancyOf(int k)
        {
            double[] column = [.. Enumerable.Range(0, n).Select(row => errors[row * d + k])];
            double plain = StandardError.OfMean(column, inTimeOrder: false);
            return plain > 0 ? Math.Pow(StandardError.OfMean(column, inTimeOrder: true) / plain, 2) : 1;
        }

        return new Persistence(Math.Max(LeastHalfLife, HalfLifeShare * n), Enumerable.Range(0, d).Average(RedundancyOf));
    }

    /// <summary>The factor by which the errors at a query exceed the usual ones, given its leverage.</summary>
    public double Widening(double leverage) => Math.Sqrt(1 + Spells * Redundancy * leverage);

    /// <summary>
    /// Moves errors in rows of d to the latest level. Each becomes that level, plus its own distance from the level of its spell, plus
    /// the drift to that level from the one that was known some rows before. Those horizons are spread evenly, so the errors keep the
    /// drift that a forecast from the latest level will meet.
    /// </summary>
    public void MoveToLatestLevel(double[] errors, int d)
    {
        int n = errors.Length / d, settling = (int)Math.Min(Settling * HalfLife, n);
        double[] levels = new double[n], drifts = new double[n];
        double kept = Math.Pow(0.5, 1 / HalfLife);
        double OfSpell(int row) => levels[Math.Min(row + settling, n - 1)];
        for (int k = 0; k < d; k++)
        {
            double sum = 0, mass = 0;
            for (int row = 0; row < n; row++)
            {
                (sum, mass) = (kept * sum + errors[row * d + k], kept * mass + 1);
                levels[row] = sum / (mass + PriorRows);
            }

            for (int row = 0; row < n; row++)
            {
                double known = row - 1 - Math.Floor(row * GoldenSection % 1 * FarthestHorizon * HalfLife);
                drifts[row] = OfSpell(row) - (known >= 0 ? levels[(int)known] : 0);
            }

            double most = MostDrift * Selection.Smallest(Array.ConvertAll(drifts, Math.Abs), n / 2);
            for (int row = 0; row < n; row++)
            {
                errors[row * d + k] += levels[^1] - OfSpell(row) + Math.Clamp(drifts[row], -most, most);
            }
        }
    }
}
