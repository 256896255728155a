using System.Text;
using static NwDroEngine.Lp.Tests.Formats.ModelFiles;

namespace NwDroEngine.Lp.Tests.Formats;

public class ReaderTests
{
    private const string Head = "ROWS\n N obj\n L r\n L s\nCOLUMNS\n x obj 1 r 2\n";

    [Fact]
    public void Fixed_MPS_has_spaces_in_names_continued_cards_and_comments()
    {
        LinearProgram program = Parse(FixedMps);
        var expected = new LinearProgram(
            SparseMatrix.FromDense(new double[,] { { 2, 0 }, { 10, 0 }, { 0, -1 }, { 0, 4 } }), [1.5, 0], [6, 1, 2, 2],
                [10, 3, 3, 3], [-Inf, 0.5], [8, 0.5])
        {
            Sense = ObjectiveSense.Maximize,
            ObjectiveConstant = 5,
        };

        Assert.Equal(Numbers(expected), Numbers(program));
        Assert.Equal(["two words", "cap 1", "floor", "up", "down", "make a", "make b"],
            [program.Name, .. program.RowNames, .. program.VariableNames]);
    }

    [Fact]
    public void The_LP_format_has_ranges_constants_and_keywords_as_labels()
    {
        LinearProgram program = Parse(ModelFiles.Lp, relax: true);
        var expected = new LinearProgram(
            SparseMatrix.FromDense(new double[,] { { 1, 3, 0 }, { 1, 0, -1 }, { 0, 1, 0 }, { 0, 0, 1 } }),
            [1.5, -1, 20], [-Inf, -2, -1, 3], [9, 4, Inf, 3], [-Inf, -Inf, 0], [Inf, 7, 2])
        {
            Sense = ObjectiveSense.Maximize,
            ObjectiveConstant = 5,
        };

        Assert.Equal(Numbers(expected), Numbers(program));
        Assert.Equal(["cap", "c2_", "c2", "end"], program.RowNames);
    }

    [Theory]
    [InlineData(" LO b x -2", -2, Inf)]
    [InlineData(" UP x 3", 0, 3)]
    [InlineData(" UP b x -3", -Inf, -3)]
    [InlineData(" UP b x -3\n LO b x 0", 0, -3)]
    [InlineData(" FR x", -Inf, Inf)]
    [InlineData(" MI b x $ no lower bound", -Inf, Inf)]
    [InlineData(" UP b x 3\n PL b x", 0, Inf)]
    [InlineData("\tlo\tb\tx\t-1e30\nUP b x Inf", -Inf, Inf)]
    [InlineData(" BV b x 1", 0, 1)]
    [InlineData(" LI b x 2\n UI b x 5", 2, 5)]
    [InlineData(" LO one x 1\n UP two x 2", 1, 2)]
    [InlineData(" UP one x 1\n UP two x 2\n LO two x -1", 0, 1)]
    public void Free_MPS_has_every_bound_type(string cards, double lower, double upper)
    {
        LinearProgram program = Parse($"{Head}BOUNDS\n{cards}\nENDATA", relax: true);
        Assert.Equal((lower, upper), (program.Lower[0], program.Upper[0]));
    }

    [Theory]
    [InlineData(" r 1 s 2", 1, 2)]
    [InlineData("RHS r 1\nRHS s 2", 1, 2)]
    [InlineData(" a r 1\n b s 2", 1, 2)]
    [InlineData(" a r 1\n b s 2 r 9", 1, 0)]
    public void Only_the_first_of_alternative_right_hand_sides_counts(string cards, double r, double s) =>
        Assert.Equal([r, s], Parse($"{Head}RHS\n{cards}\nENDATA").RowUpper.ToArray());

    [Theory]
    [InlineData(Head + " m 'MARKER' 'INTORG'\n y r 1\n m 'MARKER' 'INTEND'\nENDATA", 8)]
    [InlineData("min\n x + y\nst\nbinary\n y\nend", 5)]
    public void Integers_are_refused_unless_relaxed(string text, int line)
    {
        LpFormatException error = Assert.Throws<LpFormatException>(() => Parse(text));

        Assert.Equal((line, true), (error.Line, error.HasIntegers));
        Assert.Equal([Inf, 1], Parse(text, relax: true).Upper.ToArray());
    }

    [Theory]
    [InlineData("", 0, "no model")]
    [InlineData("date,demand\n1,2", 1, "expected ROWS")]
    [InlineData(Head, 6, "ends before ENDATA")]
    [InlineData(Head + " y q 1\nENDATA", 7, "the row 'q' is not declared")]
    [InlineData(Head + " y r NaN\nENDATA", 7, "'NaN' is not a number")]
    [InlineData(Head + " y r 1e999\nENDATA", 7, "infinite")]
    [InlineData(Head + " y r\nENDATA", 7, "a number is missing")]
    [InlineData(Head + " x r 3\nENDATA", 7, "second value")]
    [InlineData(Head + " y r 1\n x r 3\nENDATA", 8, "second value")]
    [InlineData(Head + "BOUNDZ\nENDATA", 7, "the section 'BOUNDZ' is unknown")]
    [InlineData(Head + "BOUNDS\n UP b y 1\nENDATA", 8, "the column 'y' is not declared")]
    [InlineData(Head + "BOUNDS\n XX b x 1\nENDATA", 8, "bound type 'XX'")]
    [InlineData(Head + "BOUNDS\n SC b x 1\nENDATA", 8, "semi-continuous")]
    [InlineData(Head + "QUADOBJ\n x x 1\nENDATA", 8, "quadratic")]
    [InlineData(Head + "ENDATA\nNAME q\nQMATRIX\n x x 1\nENDATA", 9, "quadratic")]
    [InlineData(Head + "SOS\n S1 SOS s 1\nENDATA", 8, "special ordered sets")]
    [InlineData("ROWS\n N a\n L a\nENDATA", 3, "declared twice")]
    [InlineData("OBJNAME b\nROWS\n N a\nENDATA", 1, "not an N row")]
    [InlineData("ROWS\n N  a b\n L  c d\nCOLUMNS\n    x         c e       1\nENDATA", 5, "the row 'c e' is not declared")]
    [InlineData("min\n x\nst\n x >= 1\n", 4, "ends before End")]
    [InlineData("min\n x y\nend", 2, "expected +, - or Subject To but found 'y'")]
    [InlineData("min\n x\nst\n x >= 2 y\n y <= 1\nend", 4, "single number")]
    [InlineData("min\n x\nst\n x >= y\nend", 4, "expected a number")]
    [InlineData("min\n x\nst\n 1 <= x >= 2\nend", 4, "range")]
    [InlineData("min\n nan x\nend", 2, "not a number")]
    [InlineData("min\n 1,5 x\nend", 2, "'1,5' is not a number")]
    [InlineData("min\n [ x ^ 2 ] / 2\nend", 2, "quadratic")]
    [InlineData("min\n x * y\nend", 2, "not a linear program")]
    [InlineData("min\n x\nst\n b = 1 -> x <= 2\nend", 4, "indicator")]
    [InlineData("min\n x\nsemi-continuous\n x\nend", 4, "semi-continuous")]
    [InlineData("min\n x\nsos\n s: S1:: x:1\nend", 4, "special ordered sets")]
    public void A_fault_gets_its_line_and_cause(string text, int line, string cause)
    {
        LpFormatException error = Assert.Throws<LpFormatException>(() => Parse(text, relax: true));

        Assert.Contains(cause, error.Cause);
        Assert.Equal((line, false), (error.Line, error.HasIntegers));
    }

    [Theory]
    [InlineData(FixedMps)]
    [InlineData(ModelFiles.Lp)]
    public void Line_ends_encodings_and_gzip_change_nothing(string text)
    {
        byte[][] forms =
        [
            Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n")),
            Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r")),
            Encoding.UTF8.GetBytes("\uFEFF" + text),
            Encoding.Unicode.GetBytes("\uFEFF" + text),
            Encoding.Latin1.GetBytes(text.Replace("Every", "\u00C9very")),
            Zipped(Encoding.UTF8.GetBytes(text)),
        ];
        Assert.All(forms, bytes => Assert.Equal(Numbers(Parse(text, relax: true)), Numbers(Parse(bytes, relax: true))));
    }

    [Fact]
    public void Gzip_that_expands_beyond_any_real_model_is_refused() =>
        Assert.Contains(
            "expands more than 200 times", Assert.Throws<LpFormatException>(() => Parse(Zipped(new byte[33_000_000]))).Message);

    [SharedFact]
    public void Every_sample_file_gives_its_listed_answer()
    {
        string[][] rows = [.. File.ReadLines(SharedData.PathOf("reference/lp.csv")).Select(line => line.Split(','))
            .Where(row => row[0].StartsWith("formats/", StringComparison.Ordinal))];
        Assert.NotEmpty(rows);
        Assert.All(rows, row =>
        {
            string path = SharedData.PathOf("data/lp/" + row[0]);
            var refusal = (LpFormatException)Record.Exception(() => LpFile.Read(path));
            Assert.Equal(row[1] == "refused" ? false : row[3] == "1" ? true : null, refusal?.HasIntegers);
            if (row[1] != "refused")
            {
                LpResult result = LpFile.Read(path, relax: true).Solve();
                Assert.Equal(row[1], result.Status.ToString(), ignoreCase: true);
                if (row[2] != "")
                {
                    Close.To(double.Parse(row[2], System.Globalization.CultureInfo.InvariantCulture), result.Objective, 1e-8);
                }
            }
        });
    }
}
