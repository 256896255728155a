using System.Text;
using NwDroEngine.Tuning;

namespace NwDroEngine;

/// <summary>
/// What the chosen weights cost on held-out rows, at radius 0. The choice was made on the same rows, which flatters it.
/// </summary>
/// <param name="Rows">The number of held-out rows.</param>
/// <param name="Cost">Their mean cost under the chosen weights and shift.</param>
/// <param name="NaiveCost">Their mean cost under equal weights.</param>
public readonly record struct ValidationScore(int Rows, double Cost, double NaiveCost);

/// <summary>What fitting chose.</summary>
public sealed class FitReport
{
    private readonly History _history;

    internal FitReport(Choice choice, Forecaster forecaster, RadiusRule radius, List<string> warnings)
    {
        _history = forecaster.History;
        Kernel = choice.Kernel;
        Shift = forecaster.IsShifted ? choice.Shift : Shift.None;
        Validation = choice.Score;
        Radius = radius;
        Warnings = warnings.ToArray();
        var dropped = new List<string>();
        for (int j = 0; j < _history.CovariateCount; j++)
        {
            if (!forecaster.Uses(j))
            {
                dropped.Add(_history.CovariateAt(j).Name);
            }
        }

        DroppedCovariates = dropped.AsReadOnly();
    }

    /// <summary>The kernel with its bandwidths. It is <see cref="Kernel.Uniform"/> when no weighting beat equal weights.</summary>
    public Kernel Kernel { get; }

    /// <summary>The shift in use.</summary>
    public Shift Shift { get; }

    /// <summary>The rule for the radius. Each solution holds the radius itself.</summary>
    public RadiusRule Radius { get; }

    /// <summary>The names of the covariates that neither the weights nor the shift use.</summary>
    public IReadOnlyList<string> DroppedCovariates { get; }

    /// <summary>The evidence for the kernel and shift, or null if neither was tuned.</summary>
    public ValidationScore? Validation { get; }

    /// <summary>A sentence for each choice that fell back on a fixed rule.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The choices, in a few sentences.</summary>
    public override string ToString()
    {
        var text = new StringBuilder("Weights: ").Append(Weights());
        text.Append(double.IsFinite(Kernel.HalfLife) ? $", halved for every {Require.Text(Kernel.HalfLife)} rows of age" : "")
            .Append(". Shift: ");
        text.Append(Shift switch { Shift.None => "none", Shift.Linear => "linear", _ => "curved" });
        text.Append(". Radius: ").Append(Radius).Append('.');
        if (DroppedCovariates.Count > 0)
        {
            text.Append(" Not used: ").AppendJoin(", ", DroppedCovariates).Append('.');
        }

        if (Validation is { } score)
        {
            text.Append(" Mean cost on ").Append(Require.Text(score.Rows))
                .Append(_history.IsTimeOrdered ? " later rows: " : " held-out rows: ");
            text.Append(Require.Rounded(score.Cost)).Append(", against ")
                .Append(Require.Rounded(score.NaiveCost)).Append(" ignoring the covariates.");
        }

        return text.ToString();
    }

    private string Weights()
    {
        var widths = new List<string>();
        for (int j = 0; j < _history.CovariateCount; j++)
        {
            if (double.IsFinite(Kernel.BandwidthOf(j)) && !_history.Summary(j).IsConstant)
            {
                widths.Add(_history.CovariateAt(j).Name + " " + Require.Rounded(Kernel.BandwidthOf(j)));
            }
        }

        if (widths.Count == 0)
        {
            return _history.OwnWeights.IsEmpty ? "equal" : "as given";
        }

        string shape = Kernel.Shape switch
        {
            KernelShape.Gaussian => "Gaussian kernel",
            KernelShape.Box => "box kernel",
            KernelShape.Epanechnikov => "Epanechnikov kernel",
            KernelShape.NearestNeighbors => Require.Text(Kernel.Neighbors) + " nearest neighbours",
            _ => "custom kernel",
        };
        return Kernel.Bandwidths.Length > 1 ? shape + ", bandwidths " + string.Join(", ", widths)
            : Kernel.Shape == KernelShape.NearestNeighbors ? shape
            : shape + ", bandwidth " + Require.Rounded(Kernel.Bandwidths[0]);
    }
}
