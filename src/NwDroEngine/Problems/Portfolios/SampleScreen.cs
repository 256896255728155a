using System.Buffers;
using System.Numerics;
using NwDroEngine.Compat;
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
    private readonly double[] _masses;
    private readonly sbyte[] _states;
    private readonly int _n;

    // Two lists of samples, each with room for one more: a spare one, and the closed ones in the tail.
    private readonly int[] _lists;
    private int _inTail;
    private double _band;

    // Whether some samples were closed for being too light to matter.
    private bool _hasLight;

    public SampleScreen(PortfolioProgram program)
    {
        (_program, _n) = (program, program.Sample.Count);
        (_masses, _states) = (ArrayPool<double>.Shared.Rent(_n), ArrayPool<sbyte>.Shared.Rent(_n));
        _lists = ArrayPool<int>.Shared.Rent(checked(2 * (_n + 1)));
        (Losses, ClosedReturns) = (new SampleLosses(program.Sample), new double[program.Sample.Dimension]);
    }

    public SampleLosses Losses { get; }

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
    public Span<double> TailMasses => _masses.AsSpan(0, _n);

    /// <summary>Whether the samples that must be priced, whatever their bounds, are few enough to list.</summary>
    public bool PricesFew => Open.Length + _inTail <= SampleLosses.MostListed * _n;

    /// <summary>The division, for a later solve to adopt. Null if it rests on weights that may well change.</summary>
    public Division? Division => IsWhole || _hasLight ? null : new Division(Open, ClosedInTail.ToArray(), _band);

    /// <summary>Room for a list of samples, which lasts until the screen makes its next.</summary>
    public Span<int> SpareList => List(0);

    private Span<int> ClosedInTail => List(1)[.._inTail];

    public void Dispose()
    {
        ArrayPool<int>.Shared.Return(_lists);
        ArrayPool<double>.Shared.Return(_masses);
        Losses.Dispose();
        ArrayPool<sbyte>.Shared.Return(_states);
    }

    /// <summary>Prices the samples that are open or in the tail, and all others that the bounds, if any, do not keep out of it.</summary>
    public void Price(double[] shares, LossBounds? bounds)
    {
        if (bounds is null || IsWhole)
        {
            Losses.Price(shares);
        }
        else
        {
            Losses.Price(shares, bounds, Threshold - (Tie * _program.Scale), Open, ClosedInTail);
        }
    }

    public double ValueAtRisk() => WeightedQuantile.BelowTail(Losses.Exact(), _program.Sample.Weights, _program.Tail);

    /// <summary>The same, to rounding, at a minimum where no closed sample has crossed: nearly always a loss at the threshold.</summary>
    public double ValueAtRiskNearThreshold()
    {
        ReadOnlySpan<double> losses = Losses.Priced, weights = _program.Sample.Weights;
        double tie = 1e-4 * Tie * _program.Scale, above = ClosedMass * _program.Tail, tied = 0, largest = double.MinValue;
        double threshold = Threshold;
        foreach (int i in Open)
        {
            double excess = losses[i] - threshold, room = tie - Math.Abs(excess);
            above += Hardware.SelectBySign(tie - excess, weights[i], 0);
            tied += Hardware.SelectBySign(room, 0, weights[i]);
            largest = double.MaxNative(largest, Hardware.SelectBySign(room, double.MinValue, losses[i]));
        }

        double most = _program.Tail * (1 + WeightedQuantile.Tie);
        return above <= most && above + tied > most ? largest : ValueAtRisk();
    }

    /// <summary>The samples with such a loss, in order. They are in the spare list.</summary>
    public ReadOnlySpan<int> LosingAtLeast(double loss) => Losses.RowsFrom(loss, SpareList);

    /// <summary>The number of closed samples that are on the wrong side of the threshold.</summary>
    public int Violations()
    {
        if (IsWhole)
        {
            return 0;
        }

        ReadOnlySpan<double> losses = Losses.ExactFrom(Threshold), weights = _program.Sample.Weights;
        (double tie, double negligible) = (0.01 * Tie * _program.Scale, _program.NegligibleWeight);
        (double threshold, int count) = (Threshold, 0);
        foreach (int i in LosingAtLeast(threshold))
        {
            count += _states[i] == Out & losses[i] - threshold > tie & weights[i] > negligible ? 1 : 0;
        }

        foreach (int i in ClosedInTail)
        {
            count += losses[i] - threshold < -tie & weights[i] > negligible ? 1 : 0;
        }

        return count;
    }

    /// <summary>Opens the samples nearest to the threshold, and closes the others on their sides of it.</summary>
    /// <param name="nearest">How many.</param>
    /// <param name="remembers">Whether samples that were closed on the other side are opened too.</param>
    /// <param name="keepsOpen">Whether open samples stay open. Sets that only grow must end.</param>
    public void Revise(int nearest, bool remembers, bool keepsOpen)
    {
        if (Losses.IsComplete)
        {
            Classify(Losses.Priced, _program.Sample.Weights, _states.AsSpan(0, _n), nearest, remembers, keepsOpen);
        }
        else
        {
            ClassifyListed(nearest, remembers, keepsOpen);
        }

        SumClosed();
    }

    /// <summary>Takes over the division of an earlier solve, and prices its open samples alone.</summary>
    public void Adopt(Division division, double[] shares)
    {
        (Open, _inTail, _band, IsWhole) = (division.Open, division.InTail.Length, division.Band, false);
        division.InTail.CopyTo(List(1));
        Span<sbyte> states = _states.AsSpan(0, _n);
        states.Fill(Out);
        foreach (int i in Open)
        {
            states[i] = Opened;
        }

        foreach (int i in ClosedInTail)
        {
            states[i] = In;
        }

        Losses.Price(shares, Open);
        SumClosed();
    }

    // The samples that were not priced are closed out of the tail.
    private void ClassifyListed(int nearest, bool remembers, bool keepsOpen)
    {
        ReadOnlySpan<int> rows = Losses.Listed;
        ReadOnlySpan<double> allWeights = _program.Sample.Weights;
        Span<double> weights = TailMasses.Slice(rows.Length, rows.Length);
        Span<sbyte> states = _states.AsSpan(0, _n);
        for (int k = 0; k < rows.Length; k++)
        {
            (weights[k], states[k]) = (allWeights[rows[k]], states[rows[k]]);
        }

        Classify(Losses.OfListed, weights, states[..rows.Length], nearest, remembers, keepsOpen);
        states.Fill(Out);
        Renumber(Open, rows, Opened);
        Renumber(ClosedInTail, rows, In);
        IsWhole = false;
    }

    private Span<int> List(int which) => _lists.AsSpan(which * (_n + 1), _n + 1);

    // Turns places in a list of rows into the rows themselves.
    private void Renumber(Span<int> places, ReadOnlySpan<int> rows, sbyte state)
    {
        foreach (ref int place in places)
        {
            _states[place = rows[place]] = state;
        }
    }

    private void Classify(
        ReadOnlySpan<double> losses, ReadOnlySpan<double> weights, Span<sbyte> states, int nearest, bool remembers, bool keepsOpen)
    {
        Span<double> distances = TailMasses[..losses.Length];
        (double threshold, double negligible) = (Threshold, _program.NegligibleWeight);
        int counted = WriteDistances(losses, weights, threshold, negligible, distances);
        double band = nearest >= counted ? double.MaxValue : Math.Max(Selection.Smallest(distances, nearest), Tie * _program.Scale);
        Span<int> open = List(0), tail = List(1);
        (int opened, int inTail) = (0, 0);

        if (counted == losses.Length && nearest >= counted)
        {
            for (; opened < counted; opened++)
            {
                (states[opened], open[opened]) = (Opened, opened);
            }
        }

        // Always storing, and advancing by the comparison, avoids branches that no predictor can learn.
        for (int i = opened; i < losses.Length; i++)
        {
            int side = ((losses[i] > threshold ? 1 : 0) * (In - Out)) + Out;
            bool isKept = remembers && (states[i] == -side || (keepsOpen && states[i] == Opened)) && weights[i] > negligible;
            int closes = distances[i] <= band | isKept ? 0 : 1;
            (states[i], open[opened], tail[inTail]) = ((sbyte)(closes * side), i, i);
            (opened, inTail) = (opened + 1 - closes, inTail + (closes * side == In ? 1 : 0));
        }

        (Open, IsWhole, _inTail) = (open[..opened].ToArray(), opened == counted, inTail);
        (_band, _hasLight) = (band, counted < losses.Length);
    }

    private void SumClosed()
    {
        ReadOnlySpan<double> weights = _program.Sample.Weights;
        ReadOnlySpan<int> tail = ClosedInTail;
        Span<double> masses = TailMasses;
        for (int k = 0; k < tail.Length; k++)
        {
            masses[k] = _program.Cap(weights[tail[k]]);
        }

        ClosedMass = Sums.Of(masses[..tail.Length]);
        Array.Clear(ClosedReturns, 0, ClosedReturns.Length);
        Sums.AddMultiple(_program.MeanWeight, _program.MeanReturns, ClosedReturns);
        DenseProducts.AddCombination(_program.Sample.Points, tail, 1, masses, ClosedReturns);
        masses.Clear();
        foreach (int i in tail)
        {
            masses[i] = _program.Cap(weights[i]);
        }

        double openWeight = 0;
        foreach (int i in Open)
        {
            openWeight += weights[i];
        }

        HoldsValueAtRisk = IsWhole || (ClosedMass <= 1 && ClosedMass + (openWeight / _program.Tail) >= 1);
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
