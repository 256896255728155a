using System.Buffers;
using NwDroEngine.Weighting;

namespace NwDroEngine.Tuning;

/// <summary>The features that a regression uses, with each group's penalty.</summary>
internal sealed record RidgeTerms(Shift Shift, List<Basis> Groups, double[] Penalties);

/// <summary>The function f of the shift, fitted to a history, with each row's residual.</summary>
internal sealed class Regression
{
    /// <summary>A row that alone determines a coefficient has no honest residual; this caps the inflation at fivefold.</summary>
    private const double MostLeverage = 0.8;

    private readonly List<Basis> _groups;
    private readonly NormalEquations _equations;
    private readonly Ridge _ridge;

    /// <summary>Finds the coefficients of given terms.</summary>
    public Regression(History history, RidgeTerms terms)
    {
        (Terms, _groups) = (terms, terms.Groups);
        _equations = new NormalEquations(history, _groups);
        _ridge = new Ridge(_equations, _groups, terms.Penalties);
        Fitted = new double[history.Outcomes.Length];
        Residuals = LeaveOneOutResiduals(history);
    }

    public RidgeTerms Terms { get; }

    public Shift Shift => Terms.Shift;

    /// <summary>f(xᵢ), row after row.</summary>
    public double[] Fitted { get; }

    /// <summary>
    /// yᵢ − f(xᵢ), row after row, with f fitted to the other rows. Residuals from the fit to all rows would be smaller than
    /// tomorrow's error, and the order too tight.
    /// </summary>
    public double[] Residuals { get; }

    /// <summary>The regression, or null if no covariate earns a place in it.</summary>
    public static Regression? Fit(History history, Shift shift, CancellationToken cancellation) =>
        shift == Shift.None ? null : Select(history, shift, null, null, cancellation);

    /// <inheritdoc cref="Fit"/>
    /// <param name="history">The rows.</param>
    /// <param name="shift">Linear or curved.</param>
    /// <param name="staysStraight">The covariates that may not bend.</param>
    /// <param name="inflation">From the first outcome's residuals in a first fit, how many rows are worth one independent row.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Regression? Select(
        History history, Shift shift, Predicate<int>? staysStraight, Func<double[], double>? inflation, CancellationToken cancellation)
    {
        List<Basis> groups = Basis.For(history, shift, staysStraight);
        var equations = new NormalEquations(history, groups);
        double redundancy = inflation is null || groups.Count == 0 ? 1 : inflation(FirstResiduals(history, groups, equations));
        double[] penalties = Evidence.Penalties(equations, groups, redundancy, cancellation);
        List<Basis> kept = [.. groups.Where((_, g) => double.IsFinite(penalties[g]))];
        return kept.Count == 0 ? null : new Regression(history, new RidgeTerms(shift, kept, Array.FindAll(penalties, double.IsFinite)));
    }

    /// <summary>New coefficients for the same features and penalties, as a window rolls on.</summary>
    public Regression MovedTo(History history) => new(history, Terms);

    public bool Uses(int covariate) => _groups.Exists(group => group.Covariate == covariate);

    /// <summary>
    /// Writes f(x) and returns xᵀ(XᵀX + A)⁻¹x: the variance that the fitted slopes add, as a share of the noise's.
    /// </summary>
    public double Predict(ReadOnlySpan<double> query, Span<double> prediction)
    {
        var features = new double[_ridge.Features.Length];
        int a = 0;
        foreach (Basis group in _groups)
        {
            for (int feature = 0; feature < group.Size; feature++)
            {
                group.Evaluate(feature, query.Slice(group.Covariate, 1), features.AsSpan(a++));
            }
        }

        Sums.AddMultiple(-1, _equations.FeatureMeans, features);
        for (int k = 0; k < prediction.Length; k++)
        {
            prediction[k] = InOutcomeUnits(k, Sums.OfProducts(features, _ridge.Coefficients.AsSpan(k * features.Length)));
        }

        double leverage = 0;
        for (a = 0; a < features.Length; a++)
        {
            double whitened = Sums.OfProducts(_ridge.InverseRow(a), features);
            leverage += whitened * whitened;
        }

        return leverage;
    }

    /// <summary>The first outcome's residuals, in standard units, under a light penalty on every group.</summary>
    private static double[] FirstResiduals(History history, List<Basis> groups, NormalEquations equations)
    {
        var ridge = new Ridge(equations, groups, [.. groups.Select(_ => 1.0)]);
        ColumnSummary outcome = equations.Outcomes[0];
        double centre = Sums.OfProducts(equations.FeatureMeans, ridge.Coefficients);
        double[] residuals = Array.ConvertAll(
            history.OutcomeColumn(0), value => centre + (outcome.IsConstant ? 0 : (value - outcome.Mean) / outcome.Deviation));
        var feature = new double[history.Count];
        int a = 0;
        foreach (Basis group in groups)
        {
            for (int k = 0; k < group.Size; k++)
            {
                group.Evaluate(k, history.Column(group.Covariate), feature);
                Sums.AddMultiple(-ridge.Coefficients[a++], feature, residuals);
            }
        }

        return residuals;
    }

    private double InOutcomeUnits(int outcome, double standard) =>
        _equations.Outcomes[outcome].Mean + _equations.Outcomes[outcome].Deviation * standard;

    private double[] LeaveOneOutResiduals(History history)
    {
        int p = _ridge.Features.Length, d = history.Dimension, most = Math.Min(NormalEquations.BlockRows, history.Count);
        double[] residuals = history.Outcomes.ToArray();
        double[] block = ArrayPool<double>.Shared.Rent(p * most), leverages = new double[most], sums = new double[most];
        for (int start = 0; start < history.Count; start += most)
        {
            int length = Math.Min(most, history.Count - start);
            NormalEquations.Expand(history, _groups, start, length, block);
            Array.Fill(leverages, 1.0 / history.Count);
            for (int a = 0; a < p; a++)
            {
                Combine(_ridge.InverseRow(a), block, sums.AsSpan(0, length));
                for (int i = 0; i < length; i++)
                {
                    leverages[i] += sums[i] * sums[i];
                }
            }

            for (int k = 0; k < d; k++)
            {
                Combine(_ridge.Coefficients.AsSpan(k * p, p), block, sums.AsSpan(0, length));
                for (int i = 0; i < length; i++)
                {
                    ref double residual = ref residuals[(start + i) * d + k];
                    double fitted = Fitted[(start + i) * d + k] = InOutcomeUnits(k, sums[i]);
                    residual = (residual - fitted) / (1 - Math.Min(leverages[i], MostLeverage));
                }
            }
        }

        ArrayPool<double>.Shared.Return(block);
        return residuals;
    }

    /// <summary>For each row of a block, the sum of its first few centred features with the given multiples.</summary>
    private void Combine(ReadOnlySpan<double> multiples, ReadOnlySpan<double> block, Span<double> sums)
    {
        sums.Fill(-Sums.OfProducts(multiples, _equations.FeatureMeans));
        for (int a = 0; a < multiples.Length; a++)
        {
            Sums.AddMultiple(multiples[a], block.Slice(a * sums.Length, sums.Length), sums);
        }
    }
}
