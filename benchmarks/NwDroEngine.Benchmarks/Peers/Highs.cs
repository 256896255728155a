using System.Runtime.InteropServices;
using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Peers;

/// <summary>One cold run of HiGHS. The time is that of <c>Highs_run</c> alone.</summary>
internal readonly record struct PeerResult(string Status, double Objective, int Iterations, double Seconds);

/// <summary>HiGHS through its C interface, on one thread.</summary>
internal static partial class Highs
{
    private const string Library = "libhighs.so.1";

    public static string Version => Marshal.PtrToStringUTF8(Highs_version())!;

    public static PeerResult InteriorPoint(LinearProgram program, double timeLimit = 120) =>
        Run(program, timeLimit, ("solver", "ipm"), ("run_crossover", "off"));

    public static PeerResult Simplex(LinearProgram program, bool presolve, double timeLimit = 120) =>
        Run(program, timeLimit, ("solver", "simplex"), ("presolve", presolve ? "on" : "off"));

    private static PeerResult Run(LinearProgram p, double timeLimit, params (string Name, string Value)[] options)
    {
        nint highs = Highs_create();
        try
        {
            Require(Highs_setBoolOptionValue(highs, "output_flag", 0));
            Require(Highs_setIntOptionValue(highs, "threads", 1));
            Require(Highs_setDoubleOptionValue(highs, "time_limit", timeLimit));
            foreach ((string name, string value) in options)
            {
                Require(Highs_setStringOptionValue(highs, name, value));
            }

            const int ByColumn = 1;
            Require(Highs_passLp(
                highs, p.VariableCount, p.RowCount, p.Matrix.Values.Length, ByColumn, p.Sense == ObjectiveSense.Maximize ? -1 : 1, p.ObjectiveConstant,
                p.Objective, p.Lower, p.Upper, p.RowLower, p.RowUpper, p.Matrix.ColumnStarts, p.Matrix.RowIndices, p.Matrix.Values));
            double seconds = Timing.Once(() => _ = Highs_run(highs));
            _ = Highs_getIntInfoValue(highs, options[0].Value == "ipm" ? "ipm_iteration_count" : "simplex_iteration_count", out int iterations);
            string status = Highs_getModelStatus(highs) switch
            {
                7 => "optimal",
                8 => "infeasible",
                9 => "no optimum",
                10 => "unbounded",
                13 => "time-limit",
                _ => "unknown",
            };
            return new PeerResult(status, Highs_getObjectiveValue(highs), iterations, seconds);
        }
        finally
        {
            Highs_destroy(highs);
        }
    }

    private static void Require(int status)
    {
        if (status < 0)
        {
            throw new InvalidOperationException("HiGHS refused an option or the model.");
        }
    }

    [LibraryImport(Library)]
    private static partial nint Highs_version();

    [LibraryImport(Library)]
    private static partial nint Highs_create();

    [LibraryImport(Library)]
    private static partial void Highs_destroy(nint highs);

    [LibraryImport(Library)]
    private static partial int Highs_run(nint highs);

    [LibraryImport(Library)]
    private static partial int Highs_getModelStatus(nint highs);

    [LibraryImport(Library)]
    private static partial double Highs_getObjectiveValue(nint highs);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_getIntInfoValue(nint highs, string name, out int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_setBoolOptionValue(nint highs, string name, int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_setIntOptionValue(nint highs, string name, int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_setDoubleOptionValue(nint highs, string name, double value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_setStringOptionValue(nint highs, string name, string value);

    [LibraryImport(Library)]
    private static partial int Highs_passLp(
        nint highs, int columns, int rows, int entries, int format, int sense, double offset,
        ReadOnlySpan<double> cost, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, ReadOnlySpan<double> rowLower, ReadOnlySpan<double> rowUpper,
        ReadOnlySpan<int> starts, ReadOnlySpan<int> indices, ReadOnlySpan<double> values);
}
