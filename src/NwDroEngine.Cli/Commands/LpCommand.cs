using System.Diagnostics;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;
using NwDroEngine.Lp;

namespace NwDroEngine.Cli.Commands;

/// <summary>nwdro lp: solves each file, and goes on after a failure.</summary>
internal static class LpCommand
{
    // Longer solutions are for --out.
    private const int MostValuesShown = 20;

    public static int Execute(Run run)
    {
        if (run.Arguments.Has(Options.Export) && run.Arguments.Operands.Count > 1)
        {
            throw Options.Export.Error("one file holds one program, so give one input.");
        }

        SolverOptions options = SolverOptions(run);
        List<Solved> kept = [];
        int code = ExitCode.Answered;
        foreach (string file in run.Arguments.Operands)
        {
            Solved? solved = TrySolve(file, options, run);
            code = Math.Max(code, solved is null ? ExitCode.BadInput : Statuses.Code(solved.Result.Status));
            if (solved is not null && run.Arguments.Has(Options.Out))
            {
                kept.Add(solved);
            }
        }

        if (kept.Count > 0)
        {
            run.Save(Options.Out, writer => WriteSolutions(writer, kept));
        }

        return code;
    }

    /// <summary>Serves --export, if it was given: CBF to a name that ends in .cbf, and otherwise MPS, which has no cones.</summary>
    public static void Export(Run run, Func<LinearProgram> build)
    {
        if (run.Arguments.Text(Options.Export) is not { } name)
        {
            return;
        }

        LinearProgram program = build();
        bool isCbf = name.EndsWith(".cbf", StringComparison.OrdinalIgnoreCase) || (name == "-" && program.Cones.Count > 0);
        if (!isCbf && program.Cones.Count > 0)
        {
            throw Options.Export.Error("this program has cones, which MPS cannot express. Give a name that ends in .cbf.");
        }

        Action<LinearProgram, TextWriter> write = isCbf ? LpFile.WriteCbf : LpFile.WriteMps;
        run.Save(Options.Export, writer => write(program, writer));
    }

    private static SolverOptions SolverOptions(Run run)
    {
        SolverOptions shared = run.SolverOptions();
        return shared with
        {
            Tolerance = run.Arguments.Number(Options.Tolerance, shared.Tolerance),
            IterationLimit = run.Arguments.Integer(Options.IterationLimit, 0, shared.IterationLimit),
            Presolve = !run.Arguments.Has(Options.NoPresolve),
            Backend = run.Arguments.Choice(Options.Backend) switch
            {
                "dense" => Backend.Dense,
                "sparse" => Backend.Sparse,
                "scenario" => Backend.Scenario,
                _ => Backend.Automatic,
            },
        };
    }

    private static Solved? TrySolve(string file, SolverOptions options, Run run)
    {
        try
        {
            using Stream stream = FileBytes.Open(file);
            LinearProgram program = LpFile.Read(stream, run.Arguments.Has(Options.Relax));
            Export(run, () => program);
            long start = Stopwatch.GetTimestamp();
            var solved = new Solved(file, program, program.Solve(options, run.Cancellation));
            Print(solved, Run.SecondsSince(start), run);
            return solved;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            run.Terminal.Error(error switch
            {
                LpFormatException { HasIntegers: true } => $"{file}: {error.Message} Give --relax to solve the relaxation.",
                InputException => error.Message,
                _ => $"{file}: {Tool.Explain(error)}",
            });
            return null;
        }
    }

    private static void Print(Solved solved, double seconds, Run run)
    {
        (string file, LinearProgram program, LpResult result) = solved;
        string status = Statuses.Word(result.Status);
        if (run.IsJson)
        {
            run.Terminal.Write(Json.Line(new Fields
            {
                ["file"] = file,
                ["status"] = status,
                ["objective"] = result.Objective,
                ["iterations"] = result.Iterations,
                ["seconds"] = seconds,
                ["rows"] = program.RowCount,
                ["variables"] = program.VariableCount,
                ["reason"] = result.Reason,
            }));
        }
        else if (run.ShowsSummary)
        {
            string objective = double.IsFinite(result.Objective) ? $", objective {result.Objective:G10}" : "";
            string work =
                $"{program.RowCount} rows, {program.VariableCount} variables, {result.Iterations} iterations, {seconds:F3} s";
            run.Terminal.Write($"{file}: {status}{objective} ({work})");
            PrintDetail(program, result, run);
        }

        run.Terminal.Flush();
    }

    private static void PrintDetail(LinearProgram program, LpResult result, Run run)
    {
        if (result.Status != SolveStatus.Optimal)
        {
            run.Terminal.Write($"  {result.Reason}");
        }
        else if (run.Arguments.Operands.Count == 1 && program.VariableCount is > 0 and <= MostValuesShown)
        {
            var table = new TextTable("variable", "value");
            for (int variable = 0; variable < program.VariableCount; variable++)
            {
                table.Add(program.VariableNames[variable], result.Values[variable]);
            }

            run.Terminal.Write("");
            table.Write(run.Terminal);
        }
    }

    /// <summary>
    /// The dual of a variable is its reduced cost. The ray is over variables if unbounded, and over rows if infeasible.
    /// </summary>
    private static void WriteSolutions(TextWriter writer, List<Solved> solutions)
    {
        static double At(IReadOnlyList<double> values, int index) => index < values.Count ? values[index] : double.NaN;
        Csv.WriteRow(writer, ["file", "status", "kind", "name", "value", "dual", "ray"]);
        foreach ((string file, LinearProgram program, LpResult result) in solutions)
        {
            string status = Statuses.Word(result.Status);
            IReadOnlyList<double> direction = result.Status == SolveStatus.Unbounded ? result.Ray : [];
            IReadOnlyList<double> proof = result.Status == SolveStatus.Infeasible ? result.Ray : [];
            for (int j = 0; j < program.VariableCount; j++)
            {
                string name = program.VariableNames[j];
                Csv.WriteRow(
                    writer, [file, status, "variable", name, At(result.Values, j), At(result.ReducedCosts, j), At(direction, j)]);
            }

            for (int i = 0; i < program.RowCount; i++)
            {
                string name = program.RowNames[i];
                Csv.WriteRow(writer, [file, status, "row", name, At(result.RowActivities, i), At(result.Duals, i), At(proof, i)]);
            }
        }
    }

    private sealed record Solved(string File, LinearProgram Program, LpResult Result);
}
