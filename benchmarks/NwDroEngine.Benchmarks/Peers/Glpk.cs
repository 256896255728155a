using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Peers;

/// <summary>GLPK's simplex in rational arithmetic, which settles a disagreement between floating-point solvers.</summary>
internal static class Glpk
{
    /// <summary>
    /// Solves a minimisation with no constant and no free row. Whole numbers are read exactly, and others as a nearby fraction.
    /// </summary>
    public static PeerResult Exact(LinearProgram program)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("glpk");
        try
        {
            string model = Path.Combine(folder.FullName, "model.mps"), solution = Path.Combine(folder.FullName, "solution.txt");
            using (var writer = new StreamWriter(model))
            {
                LpFile.WriteMps(WithObjectiveVariable(program), writer);
            }

            // The exact simplex can cycle from its own start. It then starts again from the floating-point simplex's basis.
            return Solve(model, solution, "--exact") ?? Solve(model, solution, "--xcheck")
                ?? throw new InvalidOperationException("glpsol reached no verdict.");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    public static bool IsInstalled()
    {
        try
        {
            Run("--version");
            return true;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }

    /// <summary>glpsol sums the objective in floating point, where terms of 1e12 cancel badly. One variable is exact.</summary>
    private static LinearProgram WithObjectiveVariable(LinearProgram p)
    {
        int m = p.RowCount, n = p.VariableCount;
        IEnumerable<int> columns = Enumerable.Range(0, n).SelectMany(j => Enumerable.Repeat(j, p.Matrix.CountOf(j)));
        SparseMatrix matrix = SparseMatrix.FromEntries(
            m + 1, n + 1, [.. p.Matrix.RowIndices, .. Enumerable.Repeat(m, n + 1)], [.. columns, .. Enumerable.Range(0, n + 1)],
            [.. p.Matrix.Values, .. p.Objective, -1]);
        return new LinearProgram(
            matrix, [.. new double[n], 1], [.. p.RowLower, 0], [.. p.RowUpper, 0], [.. p.Lower, double.NegativeInfinity],
            [.. p.Upper, double.PositiveInfinity]);
    }

    private static PeerResult? Solve(string model, string solution, string method)
    {
        double seconds = Timing.Once(() => Run(method, "--nopresol", "--tmlim", "2", "--freemps", model, "-w", solution));

        // s bas ROWS COLUMNS PRIMAL DUAL OBJECTIVE, where a status is f if feasible and n if it cannot be.
        string[] cells = File.ReadLines(solution).First(line => line.StartsWith("s ", StringComparison.Ordinal)).Split(' ');
        string? status = (cells[4], cells[5]) switch
        {
            ("f", "f") => "optimal",
            ("n", _) => "infeasible",
            ("f", "n") => "unbounded",
            _ => null,
        };
        return status is null ? null : new PeerResult(status, double.Parse(cells[6], CultureInfo.InvariantCulture), 0, seconds);
    }

    private static void Run(params string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo("glpsol", arguments) { RedirectStandardOutput = true })!;
        process.StandardOutput.ReadToEnd();
        process.WaitForExit();
    }
}
