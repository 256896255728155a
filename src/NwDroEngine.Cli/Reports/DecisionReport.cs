using NwDroEngine.Cli.Commands;
using NwDroEngine.Cli.Commands.Deciding;
using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Reports;

/// <summary>
/// The page for decisions: an overview of all, and for each why it was made, its worst case, and cost against radius.
/// </summary>
internal static class DecisionReport
{
    public const int MostCharted = 12;

    private const int MostListed = 8;
    private const int MostColumns = 4;
    private const double LeastImportance = 0.005;
    private const int CurveSteps = 8;

    // Weight too small to see would only stretch the axis.
    private const double VisibleWeight = 1e-3;

    public static Page Of(List<Answer> answers, Run run, SeriesRunner runner)
    {
        var page = new Page(run, DecisionSummary.Of(answers, run, runner, isBrief: false));
        Answer[] decided = [.. answers.Where(answer => answer.HasDecision)];
        Answer[] charted = [.. decided.Where(answer => answer.Fitted is not null).Take(MostCharted)];
        foreach (Answer answer in charted)
        {
            if (answers.Count > 1)
            {
                page.Heading(answer.Title);
            }

            Outlook outlook = answer.Outlook();
            WeightedSample sample = outlook.Sample;
            page.Charts(
                Weights(answer, sample),
                Distributions(answer, sample, answer.WorstCase(run.Cancellation)),
                Curve(answer, sample, run));
            Explain(page, answer.Fitted!, outlook);
        }

        if (decided.Length > charted.Length)
        {
            page.Paragraph($"The first {charted.Length} of {decided.Length} decisions are charted.");
        }

        return page;
    }

    /// <summary>The covariates that mattered, and the past periods that weigh most with what happened in them.</summary>
    private static void Explain(Page page, Fitted fitted, Outlook outlook)
    {
        History history = fitted.Rule.History;
        IReadOnlyList<double> importance = fitted.Rule.Report.Importance;
        int[] main =
        [
            .. Enumerable.Range(0, importance.Count).Where(index => importance[index] >= LeastImportance)
                .OrderByDescending(index => importance[index]).Take(MostListed),
        ];
        if (main.Length > 0)
        {
            var table = new TextTable("covariate that mattered", "share");
            Array.ForEach(main, index => table.Add(history.Covariates[index].Name, new Share(importance[index])));
            page.Table(table);
        }

        if (DecisionSummary.Precedents(outlook, MostListed) is { Count: > 0 } precedents)
        {
            int[] covariates = [.. main.Take(MostColumns)];
            string[] outcomes = history.Dimension <= MostColumns ? fitted.Subject.OutcomeNames : [];
            IEnumerable<string> names = covariates.Select(index => history.Covariates[index].Name);
            var table = new TextTable([$"{fitted.Rows.Heading} that weighs most", "weight", .. outcomes, .. names]);
            foreach ((int row, double weight) in precedents)
            {
                Query known = history.QueryAt(row);
                IEnumerable<object> values = covariates.Select(index => known[index].Text ?? (object)known[index].Number);
                IEnumerable<object> happened = history.OutcomeAt(row)[..outcomes.Length].ToArray().Cast<object>();
                table.Add([fitted.Rows[row], new Share(weight), .. happened, .. values]);
            }

            page.Table(table);
        }
        else if (main.Length > 0)
        {
            page.Paragraph("No past period weighs much more than another. The covariates act by shifting every outcome to today.");
        }
    }

    private static Chart Weights(Answer answer, WeightedSample sample)
    {
        RowLabels data = answer.Fitted!.Rows;
        return new Chart("Weights", Chart.Rows(data), Chart.Linear("weight", least: 0))
        {
            Caption = $"How much each of the {sample.Count} rows counts today.",
        }.Stems(sample.Weights.ToArray().Select((weight, row) => (Chart.RowPosition(data, row), weight)));
    }

    /// <summary>
    /// One outcome is shown as it is; several are shown through the portfolio's return, or else the decision's cost.
    /// </summary>
    private static Chart Distributions(Answer answer, WeightedSample sample, WorstCaseDistribution worst)
    {
        bool isPortfolio = answer.Subject.Problem is Portfolio;
        double Measure(double[] point) => isPortfolio ? point.Zip(answer.Solution.Decision, (value, share) => value * share).Sum()
            : point.Length == 1 ? point[0]
            : answer.Problem.RealizedCost(answer.Solution, point);

        (double X, double Y)[][] curves = [Cumulative(sample, Measure), Cumulative(worst.Atoms, Measure)];
        double least = curves.Min(curve => curve.First(point => point.Y >= VisibleWeight).X);
        double most = curves.Max(curve => curve.First(point => point.Y >= 1 - VisibleWeight).X);
        double margin = most > least ? 0.04 * (most - least) : Math.Max(Math.Abs(most), 1);
        (least, most) = (least - margin, most + margin);
        IEnumerable<(double, double)> Framed((double X, double Y)[] curve) =>
        [
            (least, 0),
            .. curve.Where(point => point.X > least && point.X < most),
            (most, curve.Last(point => point.X < most).Y),
        ];

        string name =
            isPortfolio ? "return of the portfolio" : sample.Dimension == 1 ? answer.Subject.Name : "cost of the decision";
        return new Chart(
            "Nominal and worst-case distribution", Chart.Linear(name, least, most), Chart.Linear("share at or below", 0, 1.02))
        {
            Caption = worst.IsAttained
                ? "The worst case is the costliest distribution within the radius."
                : WorstCaseSummary.NotAttained,
        }.Steps("nominal", Framed(curves[0])).Steps("worst case", Framed(curves[1]));
    }

    private static (double X, double Y)[] Cumulative(WeightedSample sample, Func<double[], double> measure)
    {
        double total = 0;
        return
        [
            .. Enumerable.Range(0, sample.Count)
                .Select(row => (Value: measure(sample.Point(row).ToArray()), Weight: sample.Weights[row]))
                .OrderBy(atom => atom.Value)
                .Select(atom => (atom.Value, total += atom.Weight)),
        ];
    }

    private static Chart Curve(Answer answer, WeightedSample sample, Run run)
    {
        // With no radius to go by, a tenth of the outcomes' range shows the trend.
        double[] values = sample.Points.ToArray();
        double largest = answer.Ball.Radius > 0 ? 2 * answer.Ball.Radius : (values.Max() - values.Min()) / 10;
        var chart = new Chart("Cost against radius", Chart.Linear("radius", least: 0), Chart.Linear("expected cost"))
        {
            Caption = answer.IsEvaluation ? "The given decision at each radius." : "The best decision at each radius.",
        };
        try
        {
            IReadOnlyList<RobustSolution> curve = answer.Curve(
                Enumerable.Range(0, CurveSteps + 1).Select(step => largest * step / CurveSteps), run);
            return chart
                .Line("nominal", curve.Select(point => (point.Radius, point.NominalCost)), marked: true)
                .Line("worst case", curve.Select(point => (point.Radius, point.WorstCaseCost)), marked: true);
        }
        catch (ArgumentException fault)
        {
            // Some orders and norms can be solved at radius 0 alone.
            run.Terminal.Warn(Code.NoCurve, $"The report has no cost curve. {Tool.Explain(fault)}");
            return chart;
        }
    }
}
