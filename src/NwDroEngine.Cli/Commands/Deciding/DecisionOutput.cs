using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Reports;
using NwDroEngine.Cli.Usage;
using NwDroEngine.Lp;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>One series' answers, and the same as scripts see them.</summary>
internal sealed record SeriesAnswers(List<Answer> Answers, List<Fields> Results);

/// <summary>Gives the answers of all series in every form that is asked for.</summary>
/// <param name="run">The run.</param>
/// <param name="runner">Knows which series failed.</param>
/// <param name="streams">Whether a named series' JSON is printed as soon as it is ready.</param>
internal sealed class DecisionOutput(Run run, SeriesRunner runner, bool streams)
{
    private readonly List<Answer> answers = [];
    private readonly List<Fields> results = [];
    private int printed;

    /// <summary>Does the part of the work that needs the rules. Any thread may call it.</summary>
    public SeriesAnswers Prepare(List<Answer> decided, SeriesJob job) =>
        new(decided, run.IsJson || run.Arguments.Has(Options.Out) ? DecisionFields.Of(decided, job, run) : []);

    public void Add(SeriesAnswers series)
    {
        foreach (Answer answer in series.Answers)
        {
            bool isExplained = answers.Count < DecisionReport.MostCharted || !answer.Subject.Key.IsNamed;
            answers.Add(isExplained ? answer : answer with { Fitted = null });
        }

        if (run.Arguments.Has(Options.Export)
            && (answers.Count > 1 || runner.Expected > 1 || answers.Exists(answer => answer.Subject.Stock?[0].Pack is not null)))
        {
            throw Options.Export.Error(
                "one file holds one program, so ask for one series, period, query and radius, " +
                "for one item or a --capacity, and for no --pack.");
        }

        results.AddRange(series.Results);
        if (streams && series.Answers is [{ Subject.Key.IsNamed: true }, ..])
        {
            Print();
        }
    }

    /// <summary>Writes the rest, and gives the exit code.</summary>
    /// <param name="remark">A last sentence for people, if there is one.</param>
    public int Finish(string? remark)
    {
        if (answers.Count > 0)
        {
            LpCommand.Export(run, answers[0].LinearProgram);
        }

        if (run.ShowsSummary)
        {
            Summary summary = DecisionSummary.Of(answers, run, runner, isBrief: run.Arguments.Has(Options.Out));
            summary.Parts.AddRange(remark is null ? [] : [remark]);
            summary.Write(run.Terminal);
        }

        Print();
        string[] always = answers is [{ Subject.Key.IsNamed: true }, ..] ? ["reason", "tuned"] : [];
        run.Save(Options.Out, writer => Csv.Write(writer, results, always));
        run.Save(Options.Report, writer => DecisionReport.Of(answers, run, runner).Write(writer, run.Terminal.Warnings));
        return runner.Failures == 0 && answers.TrueForAll(answer => answer.Solution.Status == SolveStatus.Optimal)
            ? ExitCode.Answered
            : ExitCode.NoOptimum;
    }

    private void Print()
    {
        for (; run.IsJson && printed < results.Count; printed++)
        {
            run.Terminal.Write(Json.Line(results[printed]));
        }
    }
}
