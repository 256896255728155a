namespace NwDroEngine.Tuning;

/// <summary>
/// Makes the choices that the caller left open, by what decisions cost on held-out rows. One thread uses it at a time.
/// </summary>
internal sealed class Tuner
{
    private readonly RobustProblem _problem;
    private readonly History _history;
    private readonly FitOptions _options;
    private readonly CancellationToken _cancellation;
    private Validation? _quick;
    private Validation? _solved;

    public Tuner(RobustProblem problem, History history, FitOptions options, CancellationToken cancellation)
    {
        (_problem, _history, _options, _cancellation) = (problem, history, options, cancellation);
    }

    /// <summary>Equal weights and no shift.</summary>
    public static Choice Naive { get; } = new(Kernel.Uniform, Kernel.Uniform, Shift.None);

    /// <summary>The fallbacks taken so far.</summary>
    public List<string> Warnings { get; } = [];

    private Validation Quick => _quick ??= new Validation(_history, RowBudget.Quick(_history), _options, _cancellation);

    private Validation Solved =>
        _solved ??= _problem is Newsvendor ? Quick : new Validation(_history, RowBudget.Solved(_history), _options, _cancellation);

    public Choice ChooseWeights()
    {
        Kernel kernel = _options.Kernel.NeedsTuning ? Kernel.Uniform : _options.Kernel;
        var given = new Choice(kernel, kernel, _options.Shift ?? Shift.None);
        if (!(_options.Kernel.NeedsTuning || _options.TunesShift) || !AnyCovariateVaries())
        {
            return given;
        }

        if (Validation.IsPossible(_history))
        {
            return Search();
        }

        Warnings.Add(TooFewRows(_options.Kernel.NeedsTuning ? "all rows get equal weight" : "the outcomes are not shifted"));
        return given;
    }

    public Forecaster Build(Choice choice) =>
        new(_problem, _history, choice.Kernel, Regression.Fit(_history, choice.Shift, _cancellation), _options.Kernel.NeedsTuning);

    public Sizer ChooseRadius(Choice choice, RadiusRule rule) =>
        rule.NeedsValidation ? Validate(choice, rule) : new ScheduledSizer(rule);

    private Sizer Validate(Choice choice, RadiusRule rule)
    {
        RootSizer ruleOfThumb = RootSizer.RuleOfThumb(_history, rule, _options);
        string thumb = "the radius is " +
            (rule.Kind == RadiusRule.Form.Auto ? "half" : "(1/2 + the normal quantile of the confidence) times") +
            " the outcomes' mean distance from their mean, over the root of the effective sample size";
        if (!Validation.IsPossible(_history))
        {
            Warnings.Add(TooFewRows(thumb));
            return ruleOfThumb;
        }

        // Weights that ignore the query need one solve for a whole fold, so many more rows can be afforded. A portfolio's cost lies in
        // its rare losses, and those rows tell more of its radius than a few with the true weights; the root of the size carries it over.
        bool borrows =
            _problem is Portfolio && rule.Kind == RadiusRule.Form.Auto && choice.Shift == Shift.None && Solved.Count < Quick.Count;
        choice = borrows ? Naive : choice;
        bool blind = choice.Shift == Shift.None && new Weighting.Weigher(_history, choice.Kernel).IsBlind;
        var trials = new Trials(_problem, blind ? Quick : Solved, _options);
        if (rule.Kind == RadiusRule.Form.Auto)
        {
            return RootSizer.Cheapest(_history, _options, factor => trials.Judge(choice.AsValidated, choice.Shift, factor));
        }

        Sizer? sizer = ConfidenceSizer.From(
            trials.Run(choice.AsValidated, choice.Shift), trials.Validation, rule.Value, _options.Seed, ruleOfThumb);
        if (sizer is null)
        {
            Warnings.Add($"Too few validation rows had an optimum, so {thumb}.");
        }

        return sizer ?? ruleOfThumb;
    }

    private bool AnyCovariateVaries()
    {
        for (int j = 0; j < _history.CovariateCount; j++)
        {
            if (!_history.Summary(j).IsConstant)
            {
                return true;
            }
        }

        return false;
    }

    private static string TooFewRows(string fallback) =>
        $"Validation needs at least {Require.Text(Validation.LeastRows)} rows and the history has fewer, so {fallback}.";

    private Choice Search()
    {
        var trials = new Trials(_problem, Solved, _options);
        Candidate best = new WeightSearch(_problem, _history, _options, Quick, trials).Run();
        Losses naive = trials.Judge(Kernel.Uniform, Shift.None);
        Losses chosen = _problem is Newsvendor ? trials.Judge(best.Kernel, best.Shift) : best.Losses;
        return new Choice(_options.Kernel.NeedsTuning ? ForAllRows(best.Kernel) : best.Kernel, best.Kernel, best.Shift)
        {
            Score = chosen.Failures + naive.Failures == 0 ? new ValidationScore(Solved.Count, chosen.Mean, naive.Mean) : null,
        };
    }

    /// <summary>Validation saw fewer rows than there are. The best bandwidth shrinks as n^(−1/(4 + covariates)).</summary>
    private Kernel ForAllRows(Kernel kernel)
    {
        int used = Enumerable.Range(0, _history.CovariateCount)
            .Count(j => double.IsFinite(kernel.BandwidthOf(j)) && !_history.Summary(j).IsConstant);
        double growth = _history.Count / Quick.MeanTraining, shrink = Math.Pow(growth, -1.0 / (4 + used));
        return used == 0 ? (double.IsFinite(kernel.HalfLife) ? Kernel.Uniform.WithHalfLife(kernel.HalfLife) : Kernel.Uniform)
            : kernel.Shape == KernelShape.NearestNeighbors
            ? kernel.Resized(1, (int)Math.Round(kernel.Neighbors * growth * Math.Pow(shrink, used)))
            : kernel.Resized(shrink, 0);
    }
}

/// <summary>The weights and shift to use.</summary>
/// <param name="Kernel">For the whole history.</param>
/// <param name="AsValidated">The same for the fewer rows of a fold.</param>
/// <param name="Shift">The shift.</param>
internal sealed record Choice(Kernel Kernel, Kernel AsValidated, Shift Shift)
{
    public ValidationScore? Score { get; init; }
}
