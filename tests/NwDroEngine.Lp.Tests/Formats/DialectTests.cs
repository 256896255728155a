using static NwDroEngine.Lp.Tests.Formats.ModelFiles;

namespace NwDroEngine.Lp.Tests.Formats;

/// <summary>Files as other tools write them.</summary>
public class DialectTests
{
    private const string Mps = "NAME t\nROWS\n N obj\n L c1\n L c2\nCOLUMNS\n x c1 1 obj 1\n y c1 1 c2 1\n y obj 2\nRHS\n b c1 4 c2 3\nENDATA";

    // The name @ stands everywhere that a variable can: first in a line, alone in one, and before a sign, a relation or free.
    private static readonly string[] Layouts =
    [
        "Minimize\n obj: @ + y\nSubject To\n y >= 1\n @ - y >= 2\n\nEnd",
        "Minimize\n @ - y\nSubject To\n c: y - 2\n  @\n  <= 1\n d:\n  @\n  + y = 3\nBounds\n @ free\n y <= 3\nEnd",
        "Minimize\n @\nSubject To\n @ + y >= 1\nBounds\n -1 <=\n @ <= 4\nGenerals\n @\n y\nEnd",
        "Maximize\n obj: y + 2\n @\nSubject To\n @ - 2 y <= 1\nBounds\n @ <= 5\nBinaries\n @ y\nEnd\n",
        "min\ny + @\nst\n@ - y >= 2\nbounds\n@ free\n-5 <= y\nend",
    ];

    [Theory]
    [InlineData("*SENSE:Maximize\n" + Mps, 7)]
    [InlineData("*SENSE:Minimize\n" + Mps, 0)]
    [InlineData("*SENSE:Maximize\nOBJSENSE\n MIN\n" + Mps, 0)]
    [InlineData("Minimize\n obj: end + start\nSubject To\n start >= 1\n end - start >= 2\n\nEnd", 4)]
    [InlineData("Minimize\n obj: gen\nSubject To\n c1: gen + y >= -4\nBounds\n y <= 3\n gen free\nEnd", -7)]
    [InlineData("Minimize\n x[2020-01-05] + x[2020-01-06]\nSubject To\n c1: x[2020-01-05] >= 1\n c2: x[2020-01-06] >= 2\nEnd", 3)]
    [InlineData("Maximize\n q_2^4 + 2 y\nSubject To\n c1: q_2^4 + y <= 4\n c2: y <= 3\nEnd", 7)]
    [InlineData("Maximize\n obj: x + 2 y\nSubject To\n cap: x + y <= 4\n cap: y <= 3\nEnd", 7)]
    [InlineData("max x-y + z\nst -x >= -4\n y + z <= 2\n y-1 >= 0\nbounds -1 <= z\nend\n----\nWritten by hand", 4)]
    [InlineData("max\n x-y\nst\n x-y<=3\nend", 3)]
    [InlineData("max\n obj: 5\nst\nbounds\nend", 5)]
    [InlineData("  max\n  obj: 5\n  st\n  bounds\n  end", 5)]
    public void The_model_has_its_optimum(string text, double optimum) => Close.To(optimum, Parse(text).Solve().Objective, 1e-7);

    [Theory]
    [InlineData("end")]
    [InlineData("End")]
    [InlineData("st")]
    [InlineData("bound")]
    [InlineData("bounds")]
    [InlineData("gen")]
    [InlineData("general")]
    [InlineData("integer")]
    [InlineData("bin")]
    [InlineData("semi")]
    [InlineData("sos")]
    [InlineData("free")]
    [InlineData("max")]
    [InlineData("x[2020-01-05,a+b]")]
    [InlineData("x[New York,10:30]")]
    [InlineData("flow(a->b)_{-1}")]
    [InlineData("q^2_a")]
    public void A_variable_may_have_any_name(string name) => Assert.All(Layouts, layout =>
    {
        LinearProgram program = Parse(layout.Replace("@", name), relax: true);

        Assert.Equal(Numbers(Parse(layout.Replace("@", "x"), relax: true)), Numbers(program));
        Assert.Contains(name, program.VariableNames);
    });

    [Theory]
    [InlineData("RHS")]
    [InlineData("RANGES")]
    [InlineData("NAME")]
    [InlineData("ENDATA")]
    public void A_column_of_free_MPS_may_be_named_like_a_section(string name) =>
        Assert.Equal(Numbers(Parse(Mps)), Numbers(Parse(Mps.Replace("\n y ", $"\n{name} "))));

    [Fact]
    public void Labels_may_hold_signs_and_repeat() => Assert.Equal(
        ["cap-1", "a", "a_3_", "a_3"], Parse("min\n x\nst\n cap-1: x >= 1\n a: x >= 2\n a: x >= 3\n a_3: x >= 4\nend").RowNames);

    [Theory]
    [InlineData("min\n x\nst\n c: d2020-01-05 >= 1\nend", 4, "'d2020-01-05' could be one name")]
    [InlineData("min\n x-1 + x-2\nst\n x-1 >= 1\n x-2 >= 1\nend", 2, "'x-1' could be one name")]
    [InlineData("min\n a + 2 New-York\nst\n New-York >= 1\nend", 2, "'New-York' could be one name")]
    [InlineData("min\n x^2 + y\nst\n x + y >= 1\nend", 2, "quadratic")]
    [InlineData("min\n x ^ 2\nend", 2, "quadratic")]
    [InlineData("min\nbin + x\nst\nx >= 1\ngeneral\nbin\nx\nend", 6, "'bin' could be a variable or open a section")]
    [InlineData("min\ngen\nst\ngen >= 1\nend", 2, "'gen' could be a variable or open a section")]
    [InlineData("min\n x + end\nst\n end - x >= 2", 4, "ends before End")]
    [InlineData("/* Objective function */\nmax: 3x + 2y;\n\nc1: x + y <= 4;", 1, "lp_solve")]
    [InlineData("\nmax: 3x + 2y;\nc1: x + y <= 4;\nint x;", 2, "lp_solve")]
    [InlineData("// plan\nmin: ;\nx >= 1;", 1, "lp_solve")]
    public void What_could_be_misread_is_refused_with_its_line(string text, int line, string cause)
    {
        LpFormatException error = Assert.Throws<LpFormatException>(() => Parse(text, relax: true));

        Assert.Contains(cause, error.Cause);
        Assert.Equal(line, error.Line);
    }
}
