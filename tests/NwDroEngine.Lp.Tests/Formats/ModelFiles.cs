using System.IO.Compression;
using System.Text;

namespace NwDroEngine.Lp.Tests.Formats;

/// <summary>Small model files and ways to compare what is read from them.</summary>
internal static class ModelFiles
{
    public const double Inf = double.PositiveInfinity;

    public const string FixedMps = """
        * Every section, in fixed columns.
        NAME          two words
        OBJSENSE
            MAX
        OBJNAME
            profit
        ROWS
         N  unused
         N  profit
         L  cap 1     $ a comment
         G  floor
         E  up
         E  down
        COLUMNS
            make a    profit             1.5   cap 1                2
                      floor            1.0D1   unused               7
            make b    up                  -1   $ a comment
                      down                 4
        RHS
                      cap 1               10   floor                1
                      up                   2   down                 3
                      profit              -5
        RANGES
            range     cap 1                4   floor               -2
                      up                   1   down                -1
        BOUNDS
         MI limits    make a
         UP           make a               8
         FX           make b             0.5
        ENDATA
        """;

    public const string Lp = """
        \ Every section.
        Maximize
         profit: 1.5 a - b + 2e1c + 5
        Subject To
         cap: 2 a + 3 * b - a
           + 1 <= 10
         -2 <= a - c <= 4 \ a range
         c2: b => - 1
         end: c = 3
        Bounds
         a free
         -inf <= b <= 7
         2 >= c
        General
         a
        End
        """;

    public static LinearProgram Parse(string text, bool relax = false) => Parse(Encoding.UTF8.GetBytes(text), relax);

    public static LinearProgram Parse(byte[] bytes, bool relax = false) => LpFile.Read(new MemoryStream(bytes), relax);

    public static string Written(LinearProgram program)
    {
        using var writer = new StringWriter();
        LpFile.WriteMps(program, writer);
        return writer.ToString();
    }

    public static byte[] Zipped(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>Every number in a program, in a fixed order.</summary>
    public static double[] Numbers(LinearProgram p) =>
    [
        (int)p.Sense, p.ObjectiveConstant, .. p.Objective, .. p.RowLower, .. p.RowUpper, .. p.Lower, .. p.Upper,
        .. p.Matrix.ColumnStarts, .. p.Matrix.RowIndices, .. p.Matrix.Values,
    ];
}
