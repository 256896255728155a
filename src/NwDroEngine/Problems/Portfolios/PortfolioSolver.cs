using System.Buffers;
using NwDroEngine.Certification;
using NwDroEngine.Lp;
using NwDroEngine.Robust;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>An allocation with its nominal objective, and the certificate's verdict.</summary>
internal sealed record PortfolioResult(double[] Allocation, MeanCvar Risk, Verdict Verdict)
{
    /// <summary>What an optimum leaves for a neighbouring solve, if that was asked for.</summary>
    public WarmStart? Next { get; init; }
}

/// <summary>
/// Solves a portfolio on a free support, under any mandate, by constraint generation over the samples. Each round runs the
/// <see cref="ActiveSetMethod"/> on the samples near the threshold, and then checks that no other has crossed it.
/// </summary>
internal sealed partial class PortfolioSolver(PortfolioProgram program, Budget budget)
{
    // Open samples may close in this many rounds. After them the set only grows, so the rounds must end.
    private const int ClosingRounds = 3;

    // With this many effective samples in the tail, a solve on a share of them repays its cost as a first guess.
    private const double PilotTail = 200, PilotShare = 0.125;

    // Up to this many samples are cheaper to keep open than to screen.
    private const int FewSamples = 100;

    // The method starts afresh after this many pivots for each asset, which clears the rounding in its edges.
    private const int PivotsPerAsset = 20, LeastPivots = 500;

    // An iteration of the solver's options is one pivot for every so many assets, and at least one.
    private const int AssetsPerPivot = 16;

    // A search that has needed this many rounds is left to the general reformulation.
    private const int MostRounds = 40;

    /// <summary>The pivots so far, a pilot's included.</summary>
    public int Pivots { get; private set; }

    public int Rounds { get; private set; }

    /// <summary>
    /// The optimum, or what a limit left. Null if the method cannot vouch for an answer, as when the mandate is infeasible or the
    /// cost unbounded.
    /// </summary>
    /// <param name="start">What a neighbouring solve left, or null.</param>
    public PortfolioResult? Solve(WarmStart? start) => Solve(start, isPilot: false);

    private PortfolioResult? Solve(WarmStart? start, bool isPilot)
    {
        if (!double.IsFinite(1 / program.Scale) || !double.IsFinite(program.Scale * (1 + program.MeanWeight) / program.Tail))
        {
            return null;
        }

        double[]? pilot = start is null ? Pilot() : null;
        using var screen = new SampleScreen(program);
        PastOptimum? past = start is null ? null : Recall(start);
        double[]? near = (past?.Allocation ?? pilot) is { } guess ? StartingAllocation.Near(program.Mandate, guess) : null;
        double[] shares = near ?? StartingAllocation.Cold(program, screen);
        long allowed = (long)budget.Options.IterationLimit * Math.Max(1, shares.Length / AssetsPerPivot);
        int nearest = start is null ? FirstOpenCount(pilot is not null, shares) : OpenCount(2.5, shares), refusals = 0;

        // The neighbour's own threshold keeps its tied samples in the working set.
        screen.Threshold = past?.ValueAtRisk ?? double.NaN;
        if (start is null || !TryAdopt(start, screen, shares, nearest))
        {
            screen.Losses.Price(shares);
            screen.Threshold = double.IsFinite(screen.Threshold) ? screen.Threshold : screen.ValueAtRisk();
            Divide(screen, nearest);
        }

        for (; Rounds < MostRounds; Rounds++)
        {
            if (Pivots >= allowed || budget.OutOfTime)
            {
                return Stopped(shares, screen);
            }

            if (Rounds > 0)
            {
                Divide(screen, nearest);
            }

            double[] before = screen.IsWhole ? shares : [.. shares], multipliers = new double[program.Mandate.Rows];
            using var method = new ActiveSetMethod(program, screen, shares, budget);
            Descent end = method.Run((int)Math.Min(allowed - Pivots, LeastPivots + ((long)PivotsPerAsset * shares.Length)));
            Pivots += method.Pivots;
            if (end == Descent.Failed || (end == Descent.Ray && screen.IsWhole))
            {
                return null;
            }

            if (end == Descent.Ray)
            {
                (shares, nearest) = (before, (int)Math.Min(4L * screen.Open.Length, int.MaxValue));
                screen.Losses.Price(shares);
                continue;
            }

            screen.Threshold = method.ValueAtRisk;
            screen.Price(shares, _bounds);
            int violations = screen.Violations();
            Report(shares, violations);
            if (end == Descent.Minimum && isPilot && violations <= screen.Open.Length / 10)
            {
                return new PortfolioResult(shares, default, default);
            }

            if (end == Descent.Minimum && violations == 0)
            {
                method.ReadMultipliers(screen.TailMasses, multipliers);
                PortfolioResult result = Certified(shares, screen, screen.ValueAtRiskNearThreshold(), multipliers);
                if (result.Verdict.IsOptimal || ++refusals == 2)
                {
                    return result.Verdict.IsOptimal ? result with { Next = Leave(result, screen, start) } : null;
                }
            }

            // Few violations leave the threshold nearly right, and keeping it keeps the working set.
            screen.Threshold = violations > screen.Open.Length / 4 ? screen.ValueAtRisk() : screen.Threshold;
            nearest = OpenCount(2.5, shares);
        }

        return null;
    }

    private void Divide(SampleScreen screen, int nearest)
    {
        // Samples that were open for a chain's earlier weights will matter again, so a later round only adds to them.
        bool adds = Rounds > 0 && _hasAdopted;
        screen.Revise(adds ? nearest / 2 : nearest, remembers: Rounds > 0, keepsOpen: adds || Rounds >= ClosingRounds);
        if (!screen.HoldsValueAtRisk)
        {
            screen.Threshold = screen.ValueAtRisk();
            screen.Revise(nearest, remembers: true, keepsOpen: true);
        }
    }

    private double[]? Pilot()
    {
        WeightedSample sample = program.Sample;
        if (program.Tail * sample.Count <= PilotTail || program.Tail * sample.EffectiveSize <= PilotTail)
        {
            return null;
        }

        int count = (int)(PilotShare * sample.EffectiveSize);
        double[] points = ArrayPool<double>.Shared.Rent(count * sample.Dimension);
        var pilot = new PortfolioSolver(program.With(Resampling.Systematic(sample, count, points)), budget);
        double[]? guess = pilot.Solve(null, isPilot: true)?.Allocation;
        ArrayPool<double>.Shared.Return(points);
        Pivots += pilot.Pivots;
        return guess;
    }

    // A cold start is a poor guess, so twice the tail starts open. A pilot saw an eighth of the samples, and is √8 times as far off
    // as a round's own answer.
    private int FirstOpenCount(bool hasPilot, double[] shares)
    {
        double tail = Math.Min(program.Tail, 1 - program.Tail) * program.Sample.Count;
        return hasPilot ? OpenCount(7, shares) : Math.Max(FewSamples, (int)(20 + (2 * Math.Min(tail, 25 * Math.Sqrt(tail)))));
    }

    // An allocation of h assets fitted to T tail samples is off by about √(h/T), which carries some √(h·T) samples across the
    // threshold.
    private int OpenCount(double multiple, double[] shares)
    {
        int held = 0;
        foreach (double share in shares)
        {
            held += share == 0 ? 0 : 1;
        }

        double tail = Math.Min(program.Tail, 1 - program.Tail) * program.Sample.Count;
        return Math.Max(FewSamples, (int)(20 + (multiple * Math.Sqrt(tail * held))));
    }

    private PortfolioResult Certified(double[] shares, SampleScreen screen, double valueAtRisk, double[] multipliers)
    {
        double excess = WeightedQuantile.Deviations(screen.Losses.ExactFrom(valueAtRisk), program.Sample.Weights, valueAtRisk).Above;
        var risk = new MeanCvar(
            valueAtRisk, valueAtRisk + (excess / program.Tail) - (program.MeanWeight * Sums.OfProducts(shares, program.MeanReturns)));
        Verdict verdict = PortfolioCertificate.Judge(
            program, shares, screen.Losses, risk.ValueAtRisk, screen.TailMasses, multipliers, budget.Options.Tolerance);
        return new PortfolioResult(shares, risk, verdict);
    }

    // The tail of the allocation itself gives a lower bound, if a loose one.
    private PortfolioResult Stopped(double[] shares, SampleScreen screen)
    {
        screen.Losses.Price(shares);
        screen.TailMasses.Clear();
        return Certified(shares, screen, screen.ValueAtRisk(), new double[program.Mandate.Rows]);
    }

    private void Report(double[] shares, int violations)
    {
        if (budget.Options.OnIteration is { } report)
        {
            MeanCvar risk = MeanCvar.Of(shares, program.Sample, program.Tail, program.MeanWeight, new double[program.Sample.Count]);
            double cost = risk.Cost + program.Regulariser(shares);
            report(new IterationReport(budget.Iterations++, cost, cost, (double)violations / program.Sample.Count, 0, 0, 1));
        }
    }
}
