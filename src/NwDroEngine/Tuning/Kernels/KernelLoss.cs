using System.Buffers;
using NwDroEngine.Weighting;

namespace NwDroEngine.Tuning;

/// <summary>
/// The validation loss of kernels under one shift, by a single pass over the weights: fast enough to search hundreds of them.
/// </summary>
/// <remarks>
/// A pinball loss is used as it is. A shift moves all outcomes alike, so the rows are sorted once and each order is read
/// off the weights. Any other problem would need a linear program for each row, so the search uses the squared error of the
/// forecast's mean, and only the finalists are judged by their own cost.
/// </remarks>
internal sealed class KernelLoss
{
    /// <summary>The squared error looks at no more outcomes than this, evenly spaced.</summary>
    private const int MostOutcomes = 8;

    /// <summary>
    /// One quantile's cost jumps about as weights change, and a search would chase the jumps. So it is averaged with the costs of
    /// the newsvendors whose ratio of underage to overage is this many times larger and smaller.
    /// </summary>
    private const double Odds = 2.5;

    private readonly Validation _validation;
    private readonly PinballLoss? _pinball;
    private readonly Table[] _tables;

    public KernelLoss(RobustProblem problem, Validation validation, Shift shift)
    {
        _validation = validation;
        _pinball = problem.Pinball;
        _tables = new Table[validation.Folds.Length];
        validation.ForEachFold(k => _tables[k] = validation.Monitor.IsSpent() ? null! : Tabulate(validation.Folds[k], shift));
    }

    public double MeanTraining => _validation.MeanTraining;

    /// <summary>Once the time is spent no row has a loss, so that the kernel beats none that was scored before.</summary>
    public Losses Of(Kernel kernel)
    {
        var losses = new double[_validation.Count];
        if (_validation.Monitor.IsSpent())
        {
            Array.Fill(losses, double.NaN);
        }
        else
        {
            _validation.ForEachFold(k => Score(kernel, _validation.Folds[k], _tables[k], losses));
            _validation.Monitor.Approach(Tuner.WeightsDone, 0.01);
        }

        return new Losses(losses, _validation.IsTimeOrdered);
    }

    /// <summary>The lowest row that has no more than the given weight above it.</summary>
    private static int BelowTail(ReadOnlySpan<double> weights, double tail)
    {
        const int Stride = 32;
        int row = weights.Length - 1;
        for (double run; row >= Stride && (run = Sums.Of(weights.Slice(row - Stride + 1, Stride))) <= tail; row -= Stride)
        {
            tail -= run;
        }

        for (; row > 0 && weights[row] <= tail; row--)
        {
            tail -= weights[row];
        }

        return row;
    }

    private void Score(Kernel kernel, Fold fold, Table table, double[] losses)
    {
        var weigher = new Weigher(table.Rows, kernel);
        double[] rented = ArrayPool<double>.Shared.Rent(table.Rows.Count);
        Span<double> weights = rented.AsSpan(0, table.Rows.Count);
        for (int row = 0; row < fold.Places.Length; row++)
        {
            double total = weigher.Fill(fold.Queries[row], weights, widen: true);
            losses[fold.Places[row]] = _pinball is null
                ? SquaredError(table, weights, total, table.Centres[row], fold.HeldOut.Outcome(row))
                : OrderCost(_pinball, table, weights, total, table.Centres[row][0], fold.HeldOut.Outcome(row)[0]);
        }

        ArrayPool<double>.Shared.Return(rented);
    }

    private static double OrderCost(
        PinballLoss item, Table table, ReadOnlySpan<double> weights, double total, double centre, double demand)
    {
        double sum = 0;
        foreach (double odds in (ReadOnlySpan<double>)[1 / Odds, 1, Odds])
        {
            double chance = 1 / (1 + item.Underage / item.Overage * odds);
            double quantile = centre + table.Residuals[0][BelowTail(weights, total * chance * (1 + 1e-12))];
            double order = item.Limits.Clamp(item.Support.Clamp(quantile));
            sum += (item.Underage + item.Overage) * Math.Max((1 - chance) * (demand - order), chance * (order - demand));
        }

        return sum / 3;
    }

    private static double SquaredError(
        Table table, ReadOnlySpan<double> weights, double total, double[] centre, ReadOnlySpan<double> outcome)
    {
        double sum = 0;
        for (int c = 0; c < table.Columns.Length; c++)
        {
            int k = table.Columns[c];
            double error = (outcome[k] - centre[k] - Sums.OfProducts(weights, table.Residuals[c]) / total) / table.Units[c];
            sum += error * error;
        }

        return sum;
    }

    private Table Tabulate(Fold fold, Shift shift)
    {
        Regression? regression = fold.RegressionFor(shift, _validation.Monitor.Cancellation);
        int d = fold.Training.Dimension, used = Math.Min(d, MostOutcomes);
        double[] residuals = regression?.Residuals ?? fold.Training.Outcomes.ToArray();
        int[] order = [.. Enumerable.Range(0, fold.Training.Count).OrderBy(row => residuals[row * d])];
        int[] columns = [.. Enumerable.Range(0, used).Select(c => c * d / used)];
        double[][] centres = Array.ConvertAll(fold.Queries, query =>
        {
            var centre = new double[d];
            regression?.Predict(query, centre);
            return centre;
        });
        History largest = _validation.Folds[^1].Training;
        double[] units = Array.ConvertAll(
            columns, k => new ColumnSummary(largest.OutcomeColumn(k)) is { IsConstant: false } all ? all.Deviation : 1);
        double[][] sorted = Array.ConvertAll(columns, k => Array.ConvertAll(order, row => residuals[row * d + k]));
        return new Table(fold.Training.Gather(order), columns, sorted, units, centres);
    }

    /// <summary>A fold's training rows in order of their first residual, and f at each of its held-out rows.</summary>
    private sealed record Table(History Rows, int[] Columns, double[][] Residuals, double[] Units, double[][] Centres);
}
