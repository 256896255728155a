using NwDroEngine.Forecasting;

namespace NwDroEngine.Tuning;

/// <summary>
/// Makes the choices that the caller left open, by what decisions cost on held-out rows. One thread uses it at a time.
/// </summary>
internal sealed class Tuner
{
    /// <summary>The share of a fit that is done once the weights are chosen.</summary>
    public const double WeightsDone = 0.8;

    private readonly History _all;
    private readonly OrdinaryRows _rows;
    private readonly Dictionary<(bool IsQuick, int Folds), Trials> _trials = [];

    public Tuner(RobustProblem problem, History history, FitOptions options, CancellationToken cancellation)
        : this(problem, history, options, new FitMonitor(null, null, cancellation))
    {
    }

    public Tuner(RobustProblem problem, History history, FitOptions options, FitMonitor monitor)
    {
        _all = options.Gap > 1 ? history.InTimeOrder() : history;
        (Problem, Options, Monitor, _rows) = (problem, options, monitor, new OrdinaryRows(_all, setsWildAside: true));
    }

    /// <summary>Equal weights and no shift.</summary>
    public static Choice Naive { get; } = new KernelChoice(Kernel.Uniform, Kernel.Uniform, Shift.None);

    public RobustProblem Problem { get; }

    public FitOptions Options { get; }

    public FitMonitor Monitor { get; }

    /// <summary>The rows that tuning sees, which hold no wild cell.</summary>
    public History History => _rows.Rows;

    /// <summary>The fallbacks taken so far.</summary>
    public List<Warning> Warnings { get; } = [];

    private bool CanValidate => Validation.IsPossible(History, Options.Gap);

    public Choice ChooseWeights()
    {
        Choice choice = (Options.NamedMethod ?? Problem.DefaultConditioning).Choose(this);
        Monitor.Reach(WeightsDone);
        return choice;
    }

    public Forecaster Build(Choice choice) => new(Problem, _all, _rows, choice.Fit(History, Monitor));

    public Sizer ChooseRadius(Choice choice, RadiusRule rule) =>
        rule.NeedsValidation ? Validate(choice, rule) : new ScheduledSizer(rule);

    /// <summary>Whether there is anything to learn and enough rows to judge it by. If not the latter, it warns of the fallback.</summary>
    public bool CanLearn(string fallback)
    {
        bool varies = Enumerable.Range(0, History.CovariateCount).Any(j => !History.Summary(j).IsConstant);
        if (varies && !CanValidate)
        {
            Warnings.Add(TooFewRows(fallback));
        }

        return varies && CanValidate && !Monitor.IsSpent();
    }

    /// <summary>Folds with as many held-out rows as can be judged without a solver.</summary>
    public Validation Quick(int folds) => TrialsOn(isQuick: true, folds).Validation;

    /// <summary>Trials on as many held-out rows as the problem's solver can afford.</summary>
    public Trials Solved(int folds) => TrialsOn(isQuick: Problem.Pinball is not null, folds);

    /// <summary>The choice with its cost on held-out rows, beside that of equal weights.</summary>
    public Choice Scored(Choice choice, Losses? known = null)
    {
        if (!CanValidate)
        {
            return choice;
        }

        Trials trials = Solved(choice.Folds);
        Losses chosen = known ?? trials.LossesOf(choice), naive = trials.LossesOf(Naive);
        return chosen.Failures + naive.Failures > 0
            ? choice
            : choice with { Score = new ValidationScore(trials.Validation.Count, chosen.Mean, naive.Mean) };
    }

    private Trials TrialsOn(bool isQuick, int folds)
    {
        if (!_trials.TryGetValue((isQuick, folds), out Trials? trials))
        {
            RowBudget budget = isQuick ? RowBudget.Quick(History) : RowBudget.Solved(History);
            _trials[(isQuick, folds)] = trials = new Trials(Problem, new Validation(History, budget, folds, Options, Monitor), Options);
        }

        return trials;
    }

    private Sizer Validate(Choice choice, RadiusRule rule)
    {
        RootSizer ruleOfThumb = RootSizer.RuleOfThumb(History, rule, Options);
        string thumb = "the radius is " +
            (rule.Kind == RadiusRule.Form.Auto ? "half" : "(1/2 + the normal quantile of the confidence) times") +
            " the outcomes' mean distance from their mean, over the root of the effective sample size";
        if (!CanValidate)
        {
            Warnings.Add(TooFewRows(thumb));
            return ruleOfThumb;
        }

        // Weights that ignore the query need one solve for a whole fold, so many more rows can be afforded. Where the cost lies in rare
        // losses, those rows tell more of the radius than a few with the true weights; the root of the size carries it over.
        bool borrows = Problem.CostLiesInTail && rule.Kind == RadiusRule.Form.Auto && choice.IsUnshifted &&
            Solved(choice.Folds).Validation.Count < Quick(choice.Folds).Count;
        choice = borrows ? Naive : choice;
        Trials trials = choice.IsBlindTo(History) ? TrialsOn(isQuick: true, choice.Folds) : Solved(choice.Folds);
        if (rule.Kind == RadiusRule.Form.Auto)
        {
            return RootSizer.Cheapest(History, Options, factors => trials.Sweep(choice, factors)) ?? ruleOfThumb;
        }

        Trial[] decided = Array.FindAll(trials.Run(choice), trial => double.IsFinite(trial.Realized));
        if (decided.Length >= Margin.LeastTrials)
        {
            Margin margin = choice.IsCalibrated && !Problem.CostLiesInTail
                ? CalibratedMargin.From(decided, History, choice.Redundancy, rule.Value)
                : ResampledMargin.From(decided, trials.Validation, rule.Value, Options);
            return new ConfidenceSizer(margin, ruleOfThumb);
        }

        if (!Monitor.WasCutShort)
        {
            Warnings.Add(new Warning(WarningCode.FewOptima, $"Too few validation rows had an optimum, so {thumb}."));
        }

        return ruleOfThumb;
    }

    private Warning TooFewRows(string fallback) => new(
        WarningCode.TooFewRows,
        $"Validation needs at least {Require.Text(Validation.LeastRows - 1.0 + Options.Gap)} rows " +
        $"and the history has fewer, so {fallback}.");
}
