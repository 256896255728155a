using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>Decisions as scripts see them. The keys are a public contract.</summary>
internal static class DecisionFields
{
    public static List<Fields> Of(List<Answer> answers, SeriesJob job, Run run)
    {
        List<Fields> results = [];
        foreach (Answer answer in answers)
        {
            WorstCaseDistribution? worst = run.IsJson && run.Arguments.Has(Options.WorstCase) && answer.HasDecision
                ? answer.WorstCase(run.Cancellation)
                : null;
            for (int item = 0; item < (answer.Subject.IsOrders ? answer.Subject.OutcomeNames.Length : 1); item++)
            {
                Fields fields = Fields.Of(answer.Subject.Key);
                AddDecision(fields, answer, item);
                AddCosts(fields, answer);
                fields.With([.. answer.Fitted!.Warnings, .. job.Warnings, .. answer.Warnings]);
                if (run.Arguments.Has(Options.WorstCase))
                {
                    fields["worstCase"] = worst is null ? [] : Atoms(worst.Atoms);
                    fields["worstCaseAttained"] = worst?.IsAttained;
                }

                results.Add(fields);
            }
        }

        return results;
    }

    private static void AddDecision(Fields fields, Answer answer, int item)
    {
        if (answer.Today.Number > 0)
        {
            fields["query"] = answer.Today.Number;
        }

        if (answer.Today.Date is not null)
        {
            fields["date"] = answer.Today.Date;
        }

        if (answer.Today.Ahead > 0)
        {
            fields["ahead"] = answer.Today.Ahead;
        }

        if (answer.Subject.IsOrders)
        {
            fields["item"] = answer.Subject.DecisionNames[item];
            fields["order"] = answer.HasDecision ? answer.Decision[item] : null;
            if (answer.Orders is not null)
            {
                fields["target"] = answer.HasDecision ? answer.Solution.Decision[item] : null;
            }
        }
        else
        {
            fields[answer.Subject.Problem is Portfolio ? "allocation" : "decision"] =
                Fields.Of(answer.Subject.DecisionNames, answer.HasDecision ? answer.Solution.Decision : []);
        }
    }

    private static void AddCosts(Fields fields, Answer answer)
    {
        RobustSolution solution = answer.Solution;
        fields["status"] = Statuses.Word(solution.Status);
        fields["worstCaseCost"] = solution.WorstCaseCost;
        fields["lowerBound"] = solution.LowerBound;
        fields["nominalCost"] = solution.NominalCost;
        fields["radius"] = solution.Radius;
        fields["effectiveSamples"] = solution.EffectiveSamples;
        fields["priceOfRobustness"] = solution.PriceOfRobustness;
        if (solution is PortfolioSolution portfolio && answer.Subject.Problem is Portfolio { Holdings: not null })
        {
            fields["turnover"] = portfolio.Turnover;
        }

        fields["seconds"] = answer.Seconds;
        if (solution.Status != Lp.SolveStatus.Optimal)
        {
            fields["reason"] = solution.Reason;
        }

        if (answer.Fitted!.Rule.Report.Validation is not null)
        {
            fields["tuned"] = answer.Fitted.Rule.Report.ToString().ReplaceLineEndings(" ");
        }
    }

    private static Fields[] Atoms(WeightedSample atoms) =>
    [
        .. Enumerable.Range(0, atoms.Count)
            .Select(atom => new Fields { ["weight"] = atoms.Weights[atom], ["point"] = atoms.Point(atom).ToArray() }),
    ];
}
