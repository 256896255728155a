using NwDroEngine.Tuning;

namespace NwDroEngine.Forecasting;

/// <summary><see cref="Conditioning.Forest"/> and <see cref="Conditioning.Mixture"/>.</summary>
internal sealed class ForestConditioning(bool mixes) : Conditioning
{
    /// <summary>
    /// The standard errors by which the ridge must win when rows are in time order, where it explains everything and where it explains
    /// nothing. Its win is less likely to last there, since the mixture is also a hedge against change.
    /// </summary>
    private const double ClearMargin = 0.5, NoisyMargin = 2;

    /// <summary>Where both the ridge and the forest leave this much unexplained, it is the mixture that must win.</summary>
    private const double NoSignal = 0.95;

    public override Func<Query, WeightedSample> Fit(History history, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(history);

        // Nothing that is chosen here depends on the costs, so any problem with a free support will do.
        var anything = new Portfolio();
        var tuner = new Tuner(anything, history, FitOptions.Default, cancellation);
        Forecaster forecaster = tuner.Build(Unscored(tuner));
        return query => forecaster.Given(history.Encode(query)).Sample;
    }

    public override string ToString() => mixes ? "mixture" : "forest";

    internal override Choice Choose(Tuner tuner) => Unscored(tuner) is var choice && choice is ForestChoice ? tuner.Scored(choice) : choice;

    private Choice Unscored(Tuner tuner)
    {
        if (!tuner.CanLearn("all rows get equal weight"))
        {
            return Tuner.Naive;
        }

        // The whole history comes first, so that a time budget cuts validation short and not the model.
        var plan = ForestPlan.For(tuner.History, tuner.Options, tuner.Monitor);
        ConditionalModel model = mixes ? new MixtureModel(tuner.History, plan) : new ForestModel(tuner.History, plan);
        tuner.Monitor.Reach(Tuner.WeightsDone / 2);
        var choice = new ForestChoice(model, plan, IsRidgeAlone: false);
        return model is MixtureModel mixture && RidgeSuffices(choice, mixture, tuner)
            ? new ForestChoice(mixture.RidgeAlone(), plan, IsRidgeAlone: true)
            : choice;
    }

    /// <summary>
    /// Whether the ridge alone does better in validation. It does where the effects are smooth and additive and the noise is even, or
    /// where the covariates say nothing; the forests then only thin the sample. Forward folds never learn from the latest rows, so in
    /// time order the ridge must also fit the whole history better than the forest.
    /// </summary>
    private static bool RidgeSuffices(ForestChoice mixture, MixtureModel whole, Tuner tuner)
    {
        (double unexplained, double byForest) = (whole.RidgeUnexplained(), whole.ForestUnexplained());
        bool hasSignal = Math.Min(unexplained, byForest) < NoSignal;
        if (hasSignal && tuner.History.IsTimeOrdered && byForest < unexplained)
        {
            return false;
        }

        Validation validation = tuner.Quick(mixture.Folds);
        Losses alone = QuantileScore.Of(mixture with { IsRidgeAlone = true }, validation), mixed = QuantileScore.Of(mixture, validation);
        double margin = validation.IsTimeOrdered ? ClearMargin + unexplained * (NoisyMargin - ClearMargin) : 0;
        bool isBetter = hasSignal ? alone.Beats(mixed, margin) : !mixed.Beats(alone, ClearMargin);
        return alone.Failures + mixed.Failures == 0 && isBetter;
    }
}

/// <summary>A forest or a mixture, already fitted to the whole history.</summary>
internal sealed record ForestChoice(ConditionalModel Model, ForestPlan Plan, bool IsRidgeAlone) : Choice
{
    public override int Folds => 4;

    public override bool IsCalibrated => true;

    public override double? Redundancy => (Model as MixtureModel)?.Settings.Persistence?.Redundancy;

    public override ConditionalModel Fit(History history, FitMonitor monitor) => Model;

    public override ConditionalModel Fit(Fold fold, FitMonitor monitor)
    {
        ConditionalModel model = fold.Cached<ConditionalModel>(
            Model.Method, () =>
                Model is MixtureModel ? new MixtureModel(fold.Training, Plan.ForFold()) : new ForestModel(fold.Training, Plan.ForFold()));
        return IsRidgeAlone ? fold.Cached(model, ((MixtureModel)model).RidgeAlone) : model;
    }
}
