namespace NwDroEngine.Problems.Portfolios;

/// <summary>Taking up what a neighbouring solve left, and leaving the same for the next.</summary>
internal sealed partial class PortfolioSolver
{
    // Samples that cross the threshold, and new ones near it, stay open. A division that they have grown by this factor is made afresh.
    private const double MostGrowth = 1.3;

    // The past optimum whose means are nearest to the program's, and the bounds on the losses in its window.
    private PastOptimum? _similar;
    private LossBounds? _bounds;
    private bool _hasAdopted;

    /// <summary>Whether a neighbouring solve may follow.</summary>
    public bool LeavesWarmStart { get; init; }

    private PastOptimum Recall(WarmStart start) => start.Optima.Start(_similar = start.Optima.NearestTo(program.MeanReturns));

    // Moves the neighbour's bounds and division to the program's window. False if the samples must be divided afresh.
    private bool TryAdopt(WarmStart start, SampleScreen screen, double[] shares, int nearest)
    {
        if (start.Window?.StepTo(program.Sample) is not { } step)
        {
            return false;
        }

        _bounds = start.Bounds?.MovedTo(program.Sample, step);
        Division? division = start.Division?.MovedTo(program.Sample, step, shares, screen.Threshold);
        if (division is null || division.Open.Length > MostGrowth * nearest)
        {
            return false;
        }

        screen.Adopt(division, shares);
        return _hasAdopted = screen.HoldsValueAtRisk;
    }

    private WarmStart? Leave(PortfolioResult result, SampleScreen screen, WarmStart? earlier)
    {
        if (!LeavesWarmStart)
        {
            return null;
        }

        var found = new PastOptimum(result.Allocation, result.Risk.ValueAtRisk, program.MeanReturns);
        SampleWindow? window = program.Sample.Count > FewSamples ? SampleWindow.Of(program.Sample) : null;

        // The first solve of a chain divided its samples at a poor guess, and may have no successor.
        bool isScreened = window is not null && earlier is not null && !screen.IsWhole;
        return new WarmStart(earlier?.Optima.With(found, _similar!) ?? new PastOptima(found))
        {
            Mandate = program.Mandate,
            Mean = program.Mean,
            Window = window,
            Division = isScreened ? screen.Division : null,
            Bounds = !isScreened || !screen.PricesFew || program.Sample.Dimension < LossBounds.LeastAssets ? null
                : screen.Losses.IsComplete ? LossBounds.Around(result.Allocation, screen.Losses.Priced, _bounds)
                : _bounds,
        };
    }
}
