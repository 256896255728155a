using System.Runtime.InteropServices;
using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Peers;

/// <summary>HiGHS through its C interface, loaded with one program and set to one thread. Only <c>Highs_run</c> is timed.</summary>
internal sealed partial class Highs : IDisposable
{
    private const string Library = "libhighs.so.1";

    private readonly nint highs = Highs_create();
    private readonly bool isSimplex;

    /// <summary>The interior point runs without crossover, as ours does.</summary>
    public Highs(LinearProgram p, bool isSimplex, bool presolve, double timeLimit, bool takesAnyEntry = false)
    {
        const int ByColumn = 1;
        this.isSimplex = isSimplex;
        Require(Highs_setBoolOptionValue(highs, "output_flag", 0));
        Require(Highs_setIntOptionValue(highs, "threads", 1));
        Require(Highs_setDoubleOptionValue(highs, "time_limit", timeLimit));
        Require(Highs_setStringOptionValue(highs, "solver", isSimplex ? "simplex" : "ipm"));
        Require(Highs_setStringOptionValue(highs, "presolve", presolve ? "on" : "off"));
        Require(Highs_setStringOptionValue(highs, "run_crossover", "off"));

        // By default HiGHS drops entries under 1e-9, and refuses those over 1e15. It does best on ordinary programs that way.
        Require(Highs_setDoubleOptionValue(highs, "small_matrix_value", takesAnyEntry ? 1e-12 : 1e-9));
        Require(Highs_setDoubleOptionValue(highs, "large_matrix_value", takesAnyEntry ? 1e30 : 1e15));
        Require(Highs_passLp(
            highs, p.VariableCount, p.RowCount, p.Matrix.Values.Length, ByColumn, p.Sense == ObjectiveSense.Maximize ? -1 : 1,
            p.ObjectiveConstant, p.Objective, p.Lower, p.Upper, p.RowLower, p.RowUpper,
            p.Matrix.ColumnStarts, p.Matrix.RowIndices, p.Matrix.Values));
    }

    public static string Version => Marshal.PtrToStringUTF8(Highs_version())!;

    public static PeerResult InteriorPoint(LinearProgram program, double timeLimit) => Solve(program, false, true, timeLimit);

    public static PeerResult Simplex(LinearProgram program, bool presolve, double timeLimit = 120) =>
        Solve(program, true, presolve, timeLimit);

    /// <summary>The simplex method on a program whose entries may be far smaller or larger than usual.</summary>
    public static PeerResult SimplexAtAnyScale(LinearProgram program, bool presolve, double timeLimit = 120)
    {
        using var peer = new Highs(program, isSimplex: true, presolve, timeLimit, takesAnyEntry: true);
        return peer.Result(Timing.Once(() => peer.Run()));
    }

    public int Run() => Highs_run(highs);

    public void Dispose() => Highs_destroy(highs);

    private static PeerResult Solve(LinearProgram program, bool isSimplex, bool presolve, double timeLimit)
    {
        using var peer = new Highs(program, isSimplex, presolve, timeLimit);
        return peer.Result(Timing.Once(() => peer.Run()));
    }

    private static void Require(int status)
    {
        if (status < 0)
        {
            throw new InvalidOperationException("HiGHS refused an option or the model.");
        }
    }

    private PeerResult Result(double seconds)
    {
        _ = Highs_getIntInfoValue(highs, isSimplex ? "simplex_iteration_count" : "ipm_iteration_count", out int iterations);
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
        ReadOnlySpan<double> cost, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, ReadOnlySpan<double> rowLower,
            ReadOnlySpan<double> rowUpper,
        ReadOnlySpan<int> starts, ReadOnlySpan<int> indices, ReadOnlySpan<double> values);
}
