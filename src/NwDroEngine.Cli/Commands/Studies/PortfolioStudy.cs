using NwDroEngine.Cli.Commands.Backtesting;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Reports;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Studies;

/// <summary>nwdro study portfolio: the paper's Table 1, with its naive robust baseline both as printed and corrected.</summary>
internal static class PortfolioStudy
{
    private static readonly string[] Factors = ["Mkt-RF", "SMB", "HML"];

    private static readonly EnumerationOptions AnyCase = new() { MatchCasing = MatchCasing.CaseInsensitive };

    public static int Execute(Run run)
    {
        string[] paths = Files(run.Arguments.Operands[0]);
        run.Protect(paths);
        DataSet[] histories = Array.ConvertAll(
            paths, path => DataLoader.Load(new DataRequest(path) { Covariates = Factors }, run.ReadOptions()));
        (string File, IReadOnlyList<PortfolioStudyRow> Rows)[] studies =
            [.. paths.Select(path => Path.GetFileName(path)).Zip(histories, (file, data) => (file, Test(file, data, run)))];

        var summary = new Summary();
        foreach ((string file, IReadOnlyList<PortfolioStudyRow> rows) in studies)
        {
            summary.Add(Table(file, rows));
        }

        summary.Say("The paper's naive-dro divided its weights by the length of the file, not of the window, which inflates its radius.");
        summary.Say("'As printed' repeats that; the other columns are corrected.");
        run.Finish(
            summary,
            [.. studies.SelectMany(study => study.Rows.Select(row => Result(study.File, row)))],
            () => studies.Select(study => Sharpe(study.File, study.Rows)));
        return studies.All(study => study.Rows.All(row => row.Result.Failures == 0)) ? ExitCode.Answered : ExitCode.NoOptimum;
    }

    private static string[] Files(string path) => !Directory.Exists(path) ? [path]
        : Directory.GetFiles(path, "*.csv", AnyCase) is { Length: > 0 } files
            ? [.. files.Order(StringComparer.Ordinal)]
        : throw new InputException(
            $"The folder {path} has no CSV file. Each needs the columns {Names.List(Factors)} and monthly returns in percent.");

    private static IReadOnlyList<PortfolioStudyRow> Test(string file, DataSet data, Run run)
    {
        try
        {
            using var progress = new ProgressBar(run.Terminal, file);
            return Study.Portfolio(data.History(data.Outcomes), run.Threads, progress, run.Cancellation);
        }
        catch (ArgumentException fault)
        {
            throw new InputException($"{file}: {Tool.Explain(fault)}");
        }
    }

    private static TextTable Table(string file, IReadOnlyList<PortfolioStudyRow> rows)
    {
        var table = new TextTable(file, "radius", "Sharpe", "as printed", "tail mean", "as printed", "CEQ", "as printed");
        foreach ((double k, ReturnResult result, ReturnResult? printed) in rows)
        {
            table.Add(
                Policies.Word(result.Policy) + (k > 0 ? $", k = {k}" : ""), result.Radius, result.Sharpe, printed?.Sharpe,
                result.TailMean, printed?.TailMean, result.CertaintyEquivalent, printed?.CertaintyEquivalent);
        }

        return table;
    }

    private static Fields Result(string file, PortfolioStudyRow row)
    {
        Fields fields = ReturnsBacktest.WithMetrics(new Fields { ["file"] = file, ["k"] = row.K }, row.Result);
        fields["printedSharpe"] = row.AsPrinted?.Sharpe;
        fields["printedTailMean"] = row.AsPrinted?.TailMean;
        fields["printedCeq"] = row.AsPrinted?.CertaintyEquivalent;
        return fields;
    }

    private static Chart Sharpe(string file, IReadOnlyList<PortfolioStudyRow> rows)
    {
        IEnumerable<(double, double)> Points(Policy plain, Policy robust) =>
            rows.Where(row => row.Result.Policy == plain || row.Result.Policy == robust)
                .Select(row => (row.K, row.Result.Sharpe ?? double.NaN));

        return new Chart(file, Chart.Linear("k, which scales the radius"), Chart.Linear("Sharpe ratio"))
            .Line("naive", Points(Policy.NaiveSo, Policy.NaiveDro), marked: true)
            .Line("nw", Points(Policy.NwSo, Policy.NwDro), marked: true)
            .Line("naive, as printed", rows.Select(row => (row.K, row.AsPrinted?.Sharpe ?? double.NaN)), marked: true);
    }
}
