using System.Buffers;
using System.Numerics;
using NwDroEngine.Lp.FriendApi;
using NwDroEngine.Robust;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>
/// Divides the samples by their losses at an allocation. Those near the threshold are open to the solver. The others are closed:
/// taken to stay in the tail, or out of it. That can only lower the cost, so a minimum at which they do stay is the true one.
/// </summary>
internal sealed class SampleScreen : IDisposable
{
    private const sbyte Out = -1, Opened = 0, In = 1;

    // A loss this near the threshold, in units of the program's scale, is on it.
    private const double Tie = 1e-10;

    private readonly PortfolioProgram _program;
    private readonly double[] _memory;
    private readonly sbyte[] _states;
    private readonly int _n;

    public SampleScreen(PortfolioProgram program)
    {
        (_program, _n) = (program, program.Sample.Count);
        (_memory, _states) = (ArrayPool<double>.Shared.Rent(checked(2 * _n)), ArrayPool<sbyte>.Shared.Rent(_n));
        ClosedReturns = new double[program.Sample.Dimension];
    }

    /// <summary>−Y·z for the allocation that was last priced.</summary>
    public Span<double> Losses => _memory.AsSpan(0, _n);

    /// <summary>The threshold v, around which samples are opened.</summary>
    public double Threshold { get; set; }

    public int[] Open { get; private set; } = [];

    /// <summary>Whether no sample that matters is closed.</summary>
    public bool IsWhole { get; private set; }

    /// <summary>Whether the tail begins among the open samples. Otherwise the threshold would run off.</summary>
    public bool HoldsValueAtRisk { get; private set; }

    /// <summary>γ·mean + Σ qᵢyᵢ over the closed samples in the tail.</summary>
    public double[] ClosedReturns { get; }

    /// <summary>Σ qᵢ over them.</summary>
    public double ClosedMass { get; private set; }

    /// <summary>The tail mass qᵢ of each sample. Those of the open ones are left to the solver.</summary>
    public Span<double> TailMasses => _memory.AsSpan(_n, _n);

    public void Dispose()
    {
        ArrayPool<double>.Shared.Return(_memory);
        ArrayPool<sbyte>.Shared.Return(_states);
    }

    /// <summary>Finds the losses of an allocation, in one pass over the data.</summary>
    public void Price(ReadOnlySpan<double> shares)
    {
        Losses.Clear();
        DenseProducts.AddDots(_program.Sample.Points, shares.Length, -1, shares, Losses);
        if (!double.IsFinite(Sums.Of(Losses)))
        {
            ProblemSize.RequireFinite(Losses);
        }
    }

    public double ValueAtRisk() => WeightedQuantile.BelowTail(Losses, _program.Sample.Weights, _program.Tail);

    /// <summary>The same, to rounding, at a minimum where no closed sample has crossed: nearly always a loss at the threshold.</summary>
    public double ValueAtRiskNearThreshold()
    {
        ReadOnlySpan<double> losses = Losses, weights = _program.Sample.Weights;
        double tie = 1e-4 * Tie * _program.Scale, above = ClosedMass * _program.Tail, tied = 0, largest = double.MinValue;
        foreach (int i in Open)
        {
            above += losses[i] > Threshold + tie ? weights[i] : 0;
            if (Math.Abs(losses[i] - Threshold) <= tie)
            {
                (tied, largest) = (tied + weights[i], Math.Max(largest, losses[i]));
            }
        }

        double room = _program.Tail * (1 + WeightedQuantile.Tie);
        return above <= room && above + tied > room ? largest : ValueAtRisk();
    }

    /// <summary>The number of closed samples that are on the wrong side of the threshold.</summary>
    public int Violations()
    {
        ReadOnlySpan<double> losses = Losses, weights = _program.Sample.Weights;
        (double threshold, double tie, double negligible, int count) =
            (Threshold, 0.01 * Tie * _program.Scale, _program.NegligibleWeight, 0);
        for (int i = 0; i < losses.Length && !IsWhole; i++)
        {
            count += _states[i] * (losses[i] - threshold) < -tie && weights[i] > negligible ? 1 : 0;
        }

        return count;
    }

    /// <summary>Opens the samples nearest to the threshold, and closes the others on their sides of it.</summary>
    /// <param name="nearest">How many.</param>
    /// <param name="remembers">Whether samples that were closed on the other side are opened too.</param>
    /// <param name="keepsOpen">Whether open samples stay open. Sets that only grow must end.</param>
    public void Revise(int nearest, bool remembers, bool keepsOpen)
    {
        ReadOnlySpan<double> losses = Losses, weights = _program.Sample.Weights;
        Span<double> distances = TailMasses;
        (double threshold, double negligible) = (Threshold, _program.NegligibleWeight);
        int counted = WriteDistances(losses, weights, threshold, negligible, distances);
        double band = nearest >= counted ? double.MaxValue : Math.Max(Selection.Smallest(distances, nearest), Tie * _program.Scale);
        int[] lists = ArrayPool<int>.Shared.Rent(2 * (_n + 1));
        Span<int> open = lists.AsSpan(0, _n + 1), tail = lists.AsSpan(_n + 1, _n + 1);
        Span<sbyte> states = _states.AsSpan(0, _n);
        (int opened, int inTail) = (0, 0);

        // Always storing, and advancing by the comparison, avoids branches that no predictor can learn.
        for (int i = 0; i < losses.Length; i++)
        {
            int side = ((losses[i] > threshold ? 1 : 0) * (In - Out)) + Out;
            bool isKept = remembers && (states[i] == -side || (keepsOpen && states[i] == Opened)) && weights[i] > negligible;
            int closes = distances[i] <= band | isKept ? 0 : 1;
            (states[i], open[opened], tail[inTail]) = ((sbyte)(closes * side), i, i);
            (opened, inTail) = (opened + 1 - closes, inTail + (closes * side == In ? 1 : 0));
        }

        (Open, IsWhole, ClosedMass) = (open[..opened].ToArray(), opened == counted, 0);
        TailMasses.Clear();
        Array.Clear(ClosedReturns, 0, ClosedReturns.Length);
        Sums.AddMultiple(_program.MeanWeight, _program.MeanReturns, ClosedReturns);
        foreach (int i in tail[..inTail])
        {
            ClosedMass += TailMasses[i] = _program.Cap(weights[i]);
            Sums.AddMultiple(TailMasses[i], _program.Sample.Point(i), ClosedReturns);
        }

        double openWeight = 0;
        foreach (int i in Open)
        {
            openWeight += weights[i];
        }

        HoldsValueAtRisk = IsWhole || (ClosedMass <= 1 && ClosedMass + (openWeight / _program.Tail) >= 1);
        ArrayPool<int>.Shared.Return(lists);
    }

    // A sample too light to matter lies infinitely far from the threshold. It returns the number of the others.
    private static int WriteDistances(
        ReadOnlySpan<double> losses, ReadOnlySpan<double> weights, double threshold, double negligible, Span<double> distances)
    {
        ReadOnlySpan<Vector<double>> loss = Lanes.Of(losses), weight = Lanes.Of(weights);
        Span<Vector<double>> distance = Lanes.Of(distances);
        Vector<double> level = new(threshold), least = new(negligible), never = new(double.PositiveInfinity), counts = default;
        for (int v = 0; v < loss.Length; v++)
        {
            Vector<double> matters = Vector.GreaterThan<double>(weight[v], least);
            distance[v] = Vector.ConditionalSelect(matters, Vector.Abs(loss[v] - level), never);
            counts += matters & Vector<double>.One;
        }

        int counted = (int)Vector.Sum(counts);
        for (int i = Lanes.End(losses.Length); i < losses.Length; i++)
        {
            distances[i] = weights[i] > negligible ? Math.Abs(losses[i] - threshold) : double.PositiveInfinity;
            counted += weights[i] > negligible ? 1 : 0;
        }

        return counted;
    }
}
