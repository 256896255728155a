using System.Text;
using NwDroEngine.Forecasting;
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
    /// <summary>The text names at most this many covariates as mattering, each with at least this share.</summary>
    private const int MostNamed = 4;

    private const double LeastNamed = 0.03;

    private readonly ConditionalModel _model;
    private readonly Lazy<Kernel> _kernel;
    private readonly Lazy<IReadOnlyList<double>> _importance;

    internal FitReport(Choice choice, Forecaster forecaster, RadiusRule radius, IReadOnlyList<Warning> warnings)
        : this(choice.Score, forecaster, radius, warnings)
    {
    }

    internal FitReport(ValidationScore? score, Forecaster forecaster, RadiusRule radius, IReadOnlyList<Warning> warnings)
    {
        _model = forecaster.Model;
        _kernel = new(_model.NearestKernel);
        _importance = new(() => Array.AsReadOnly(Forecasting.Importance.Of(_model)));
        Validation = score;
        Radius = radius;
        Fallbacks = [.. warnings];
        (Warnings, WarningCodes) = Warning.Split([.. Warning.ForWildValues(forecaster.History), .. warnings]);
        DroppedCovariates = Array.AsReadOnly(
            _model.History.Covariates.Where((_, j) => !_model.Uses(j)).Select(covariate => covariate.Name).ToArray());
    }

    /// <summary>The method in use. If it is a kernel, it has its bandwidths.</summary>
    public Conditioning Conditioning => _model.Method;

    /// <summary>
    /// The kernel with its bandwidths. It is <see cref="Kernel.Uniform"/> when no weighting beat equal weights. Under another
    /// <see cref="Conditioning"/>, it is the Gaussian kernel whose neighbourhoods are as wide in each covariate.
    /// </summary>
    public Kernel Kernel => _kernel.Value;

    /// <summary>The shift in use.</summary>
    public Shift Shift => _model.Shift;

    /// <summary>The rule for the radius. Each solution holds the radius itself.</summary>
    public RadiusRule Radius { get; }

    /// <summary>The names of the covariates that neither the weights nor the shift use.</summary>
    public IReadOnlyList<string> DroppedCovariates { get; }

    /// <summary>
    /// How much each covariate matters, in the history's order: its share of the change in the forecast when one covariate at a time
    /// takes another row's value. The shares sum to 1, or are all 0. Covariates that say the same thing divide their share.
    /// </summary>
    public IReadOnlyList<double> Importance => _importance.Value;

    /// <summary>The evidence for the weights and shift, or null if neither was tuned.</summary>
    public ValidationScore? Validation { get; }

    /// <summary>A sentence for each column with wild values, and for each choice that fell back on a fixed rule.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The <see cref="WarningCode"/> of each warning.</summary>
    public IReadOnlyList<string> WarningCodes { get; }

    /// <summary>The warnings that come from tuning, and so stay with its settings.</summary>
    internal IReadOnlyList<Warning> Fallbacks { get; }

    /// <summary>The choices, in a few sentences.</summary>
    public override string ToString()
    {
        var text = new StringBuilder("Weights: ").Append(_model.Describe()).Append(". Shift: ");
        text.Append(Shift switch { Shift.None => "none", Shift.Linear => "linear", _ => "curved" });
        text.Append(". Radius: ").Append(Radius).Append('.');

        // A kernel's bandwidths already say what matters.
        if (Conditioning is not NwDroEngine.Kernel && Importance.Any(share => share >= LeastNamed))
        {
            text.Append(" Matters most: ").AppendJoin(", ", Importance
                .Select((share, j) => (Share: share, _model.History.CovariateAt(j).Name)).Where(each => each.Share >= LeastNamed)
                .OrderByDescending(each => each.Share).Take(MostNamed)
                .Select(each => $"{each.Name} {Require.Text(Math.Round(100 * each.Share))}%")).Append('.');
        }

        if (DroppedCovariates.Count > 0)
        {
            text.Append(" Not used: ").AppendJoin(", ", DroppedCovariates).Append('.');
        }

        if (Validation is { } score)
        {
            text.Append(" Mean cost on ").Append(Require.Text(score.Rows))
                .Append(_model.History.IsTimeOrdered ? " later rows: " : " held-out rows: ");
            text.Append(Require.Rounded(score.Cost)).Append(", against ")
                .Append(Require.Rounded(score.NaiveCost)).Append(" ignoring the covariates.");
        }

        return text.ToString();
    }
}
