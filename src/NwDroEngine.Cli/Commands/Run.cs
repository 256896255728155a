using System.Diagnostics;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Reports;
using NwDroEngine.Cli.Usage;
using NwDroEngine.Lp;

namespace NwDroEngine.Cli.Commands;

/// <summary>One run of a command: its arguments, its terminal, and the settings that all commands share.</summary>
internal sealed class Run
{
    private const string StandardOutput = "-";

    private readonly List<string> outputs = [];

    public Run(Arguments arguments, Terminal terminal, CancellationToken cancellation)
    {
        Arguments = arguments;
        Terminal = terminal;
        Cancellation = cancellation;
        IsJson = arguments.Has(Options.Json);
        Threads = arguments.Integer(Options.Threads, 1, Environment.ProcessorCount);
        foreach (Option output in (Option[])[Options.Out, Options.Report, Options.Export, Options.Periods, Options.Plan, Options.SaveRule])
        {
            if (arguments.Text(output) is { } path)
            {
                ReserveOutput(path);
            }
        }
    }

    public Arguments Arguments { get; }

    public Terminal Terminal { get; }

    public CancellationToken Cancellation { get; }

    public bool IsJson { get; }

    /// <summary>Whether standard output is free for tables and sentences.</summary>
    public bool ShowsSummary => !IsJson && !outputs.Contains(StandardOutput);

    public int Threads { get; }

    public static double SecondsSince(long timestamp) => (Stopwatch.GetTimestamp() - timestamp) / (double)Stopwatch.Frequency;

    public ReadOptions ReadOptions() => new(Terminal.Warn)
    {
        Encoding = Arguments.Text(Options.Encoding),
        Delimiter = Arguments.Text(Options.Delimiter) is { } delimiter ? Delimiter(delimiter) : null,
        DecimalMark = Arguments.Choice(Options.Decimal) is { } mark ? (mark == "point" ? '.' : ',') : null,
        DayFirst = Arguments.Choice(Options.DateOrder) is { } order ? order == "dmy" : null,
        Cancellation = Cancellation,
    };

    /// <summary>Reads a sample: rows that are neither series nor periods.</summary>
    public DataSet Load(string path, string[] outcomes, bool weightIsOptional = false) => DataLoader.Load(
        Problems.DataSetup.Request(this, path, OutcomeKind.Points, outcomes) with { WeightIsOptional = weightIsOptional },
        ReadOptions());

    public SolverOptions SolverOptions() => new()
    {
        Threads = Threads,
        TimeLimit = Arguments.Has(Options.TimeLimit) ? TimeLimit() : null,
        OnIteration = Arguments.Has(Options.Verbose) ? LogIteration : null,
    };

    /// <summary>Gives the answer in every form that is asked for.</summary>
    public void Finish(Summary summary, List<Fields> results, Func<IEnumerable<Chart>> charts)
    {
        if (ShowsSummary)
        {
            summary.Write(Terminal);
        }

        results.ForEach(result => result.With(Terminal.Warnings));
        Publish(results);
        Save(Options.Report, writer => new Page(this, summary).Charts(charts()).Write(writer, Terminal.Warnings));
    }

    /// <summary>
    /// Refuses outputs that would replace inputs which the command line does not name, such as the files of a folder.
    /// </summary>
    public void Protect(string[] inputs) => outputs.ForEach(path => OutputFile.Check(path, inputs));

    /// <summary>Prints the results if JSON is asked for, and saves them if --out is.</summary>
    public void Publish(List<Fields> results)
    {
        for (int index = 0; IsJson && index < results.Count; index++)
        {
            Terminal.Write(Json.Line(results[index]));
        }

        Save(Options.Out, writer => Csv.Write(writer, results));
    }

    /// <summary>Writes the file that the option names, if it is given.</summary>
    public void Save(Option option, Action<TextWriter> write)
    {
        if (Arguments.Text(option) == StandardOutput)
        {
            Terminal.Write(write);
        }
        else if (Arguments.Text(option) is { } path)
        {
            Terminal.Flush();
            OutputFile.Write(path, write, Cancellation);
        }
    }

    private static char Delimiter(string text) => text.ToLowerInvariant() switch
    {
        "tab" or @"\t" => '\t',
        "space" => Grid.Spaces,
        [char only] when !char.IsLetterOrDigit(only) && only is not ('"' or '\r' or '\n') => only,
        _ => throw Options.Delimiter.Error($"'{text}' is not a delimiter. Give one punctuation mark, tab or space."),
    };

    private void ReserveOutput(string path)
    {
        Option[] files = [Options.Join, Options.Queries, Options.Model, Options.Items];
        string[] inputs = [.. Arguments.Operands, .. files.SelectMany(Arguments.All)];
        OutputFile.Check(path, path == StandardOutput ? outputs : [.. inputs, .. outputs]);
        outputs.Add(path);
    }

    private TimeSpan? TimeLimit() => Arguments.Number(Options.TimeLimit, 0) switch
    {
        < 0 => throw Options.TimeLimit.Error("the time cannot be negative."),
        > 1e9 => null,
        double seconds => TimeSpan.FromSeconds(seconds),
    };

    private void LogIteration(IterationReport report)
    {
        if (report.Iteration == 0)
        {
            Terminal.Log("iter  primal objective    dual objective  primal res  dual res       gap   step");
        }

        Terminal.Log(
            $"{report.Iteration,4}  {report.PrimalObjective,16:0.00000000e+00}  {report.DualObjective,16:0.00000000e+00}  " +
            $"{report.PrimalResidual,10:0.0e+00}  {report.DualResidual,8:0.0e+00}  {report.Gap,8:0.0e+00}  {report.Step,5:F3}");
    }
}
