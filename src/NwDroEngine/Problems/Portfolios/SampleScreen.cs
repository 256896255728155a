using System.Buffers;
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

    /// <summary>The number of closed samples that are on the wrong side of the threshold.</summary>
    public int Violations()
    {
        ReadOnlySpan<double> losses = Losses, weights = _program.Sample.Weights;
        (double threshold, double tie, double negligible, int count) = (Threshold, 0.01 * Tie * _program.Scale, _program.NegligibleWeight, 0);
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
        (double threshold, double negligible, int counted) = (Threshold, _program.NegligibleWeight, 0);
        for (int i = 0; i < losses.Length; i++)
        {
            distances[i] = weights[i] > negligible ? Math.Abs(losses[i] - threshold) : double.PositiveInfinity;
            counted += weights[i] > negligible ? 1 : 0;
        }

        double band = nearest >= counted ? double.MaxValue : Math.Max(Selection.Smallest(distances, nearest), Tie * _program.Scale);
        int[] open = ArrayPool<int>.Shared.Rent(_n + 1);
        int count = 0;
        ClosedMass = 0;
        Array.Clear(ClosedReturns, 0, ClosedReturns.Length);
        Sums.AddMultiple(_program.MeanWeight, _program.MeanReturns, ClosedReturns);
        for (int i = 0; i < losses.Length; i++)
        {
            sbyte side = losses[i] > threshold ? In : Out;
            bool isKept = remembers && (_states[i] == -side || (keepsOpen && _states[i] == Opened)) && weights[i] > negligible;
            bool opens = distances[i] <= band || isKept;
            (_states[i], open[count], distances[i]) = (opens ? Opened : side, i, 0);
            count += opens ? 1 : 0;
            if (_states[i] == In)
            {
                ClosedMass += distances[i] = _program.Cap(weights[i]);
                Sums.AddMultiple(distances[i], _program.Sample.Point(i), ClosedReturns);
            }
        }

        (Open, IsWhole) = (open.AsSpan(0, count).ToArray(), count == counted);
        ArrayPool<int>.Shared.Return(open);
    }
}
