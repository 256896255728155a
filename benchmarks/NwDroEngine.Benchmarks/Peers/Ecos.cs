using System.Runtime.InteropServices;
using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Peers;

/// <summary>
/// ECOS 2.0.7 through the C interface in its R package, with its default tolerances. One instance holds one form of a program,
/// and each <see cref="Solve"/> is a cold run that times <c>ECOS_setup</c> and <c>ECOS_solve</c>.
/// </summary>
internal sealed unsafe partial class Ecos
{
    public const string Hint = "This suite needs ECOS: install the Debian package r-cran-ecosolver.";

    private const string Library = "/usr/lib/R/site-library/ECOSolveR/libs/ECOSolveR.so";

    // The package has no header. These are the places of fields, in words of 8 bytes, in its pwork, settings and stats.
    private const int Info = 57, Settings = 58, IterationLimit = 10, Verbose = 11, PrimalCost = 0, Iterations = 15;

    private readonly EcosForm form;
    private readonly Columns equalities, members;
    private readonly double[] costs;

    public Ecos(EcosForm form) =>
        (this.form, equalities, members, costs) =
            (form, Compress(form.Zeros, form), Compress(form.Members, form), form.Dense(form.Objective));

    public static bool IsInstalled => File.Exists(Library);

    /// <summary>The program as it is, and its dual.</summary>
    public static Ecos[] BothForms(LinearProgram program)
    {
        var primal = EcosForm.Primal(program);
        return [new(primal), new(primal.Dual())];
    }

    public string FormName => form.IsDual ? "dual" : "primal";

    /// <summary>The status and objective are those of the original program, whichever the form.</summary>
    public PeerResult Solve()
    {
        // ECOS scales its data in place.
        fixed (double* g = members.Values.ToArray(), h = members.Constants.ToArray(), a = equalities.Values.ToArray(),
            b = equalities.Constants.ToArray(), c = costs.ToArray())
        fixed (long* gStarts = members.Starts, gRows = members.Rows, aStarts = equalities.Starts, aRows = equalities.Rows,
            q = form.Cones)
        {
            long start = System.Diagnostics.Stopwatch.GetTimestamp(), m = form.Members.Length, p = form.Zeros.Length;
            long** work = ECOS_setup(
                form.Variables, m, p, m - form.Cones.Sum(), form.Cones.Length, q, 0, g, gStarts, gRows, a, p == 0 ? null : aStarts,
                aRows, c, h, b);
            if (work is null || work[Settings][IterationLimit] != 100)
            {
                throw new InvalidOperationException("ECOS refused the program, or is not version 2.0.7.");
            }

            // It would print through R, which has not been started.
            work[Settings][Verbose] = 0;
            long code = ECOS_solve(work);
            double seconds = System.Diagnostics.Stopwatch.GetElapsedTime(start).TotalSeconds;
            var result = new PeerResult(
                Status(code), form.Sign * (((double*)work[Info])[PrimalCost] + form.Objective.Constant), (int)work[Info][Iterations],
                seconds);
            ECOS_cleanup(work, 0);
            return result;
        }
    }

    /// <summary>The matrix and right-hand side for which rhs − matrix·x is each expression.</summary>
    private static Columns Compress(Affine[] rows, EcosForm form)
    {
        (int Row, int Column, double Value)[] entries =
            [.. rows.SelectMany((row, i) => row.Terms.Select(term => (i, term.Variable, -term.Coefficient)))];
        SparseMatrix matrix = SparseMatrix.FromEntries(
            rows.Length, form.Variables, [.. entries.Select(e => e.Row)], [.. entries.Select(e => e.Column)],
            [.. entries.Select(e => e.Value)]);
        return new Columns(
            [.. matrix.ColumnStarts.ToArray().Select(k => (long)k)], [.. matrix.RowIndices.ToArray().Select(i => (long)i)],
            matrix.Values.ToArray(), [.. rows.Select(row => row.Constant)]);
    }

    private string Status(long code) => code switch
    {
        0 => "optimal",
        1 or 2 => code == 1 != form.IsDual ? "infeasible" : "unbounded",
        >= 10 => "inaccurate",
        -1 => "iteration-limit",
        _ => "numerical-failure",
    };

    [LibraryImport(Library)]
    private static partial long** ECOS_setup(
        long n, long m, long p, long l, long cones, long* q, long exponential, double* g, long* gStarts, long* gRows, double* a,
        long* aStarts, long* aRows, double* c, double* h, double* b);

    [LibraryImport(Library)]
    private static partial long ECOS_solve(long** work);

    [LibraryImport(Library)]
    private static partial void ECOS_cleanup(long** work, long keptVariables);

    private sealed record Columns(long[] Starts, long[] Rows, double[] Values, double[] Constants);
}
