using System.IO.Compression;
using System.Text;
using NwDroEngine.Lp.Tests.Conic;
using NwDroEngine.Lp.Tests.Solving;

namespace NwDroEngine.Lp.Tests.Formats;

public sealed class CbfTests
{
    // Maximise 1 + x₁ + x₂ − x₃, with x₀ ≥ ‖(x₁, x₂)‖, x₀ − 2 ≤ 0 and 2·x₃·1 ≥ 3². A bar stands for a line end.
    private const string Sample = "# A comment|VER|3||OBJSENSE|MAX||VAR|4 2|Q 3|L+ 1||CON|5 3|L- 1|F 1|QR 3||OBJACOORD|3|1 1|2 1|3 -1|"
        + "|OBJBCOORD|1||ACOORD|3|0 0 1|1 1 7|2 3 1||BCOORD|4|0 -2|1 5|3 1.0|4 3e0|";

    [Theory]
    [InlineData("\n", false)]
    [InlineData("\r\n", false)]
    [InlineData("\n", true)]
    public void Cones_of_variables_and_of_rows_are_read_gzipped_or_not(string lineEnd, bool isGzipped)
    {
        using var bytes = new MemoryStream();
        using (Stream writer = isGzipped ? new GZipStream(bytes, CompressionMode.Compress) : bytes)
        {
            writer.Write(Encoding.ASCII.GetBytes(Sample.Replace("|", lineEnd, StringComparison.Ordinal)));
        }

        LinearProgram program = LpFile.Read(new MemoryStream(bytes.ToArray()));
        Assert.Equal([new Cone(ConeKind.Rotated, 2, 3), new Cone(ConeKind.SecondOrder, 5, 3)], program.Cones);
        Verify.Optimal(program, program.Solve(), 1 + (2 * Math.Sqrt(2)) - 4.5);
    }

    [Theory]
    [InlineData("VER|3", "VER|9", 3, "version 9")]
    [InlineData("MAX", "MAXIMIZE", 6, "MIN or MAX")]
    [InlineData("Q 3|L+", "EXP 3|L+", 10, "exponential cones")]
    [InlineData("Q 3|L+", "@0:POW 3|L+", 10, "power cones")]
    [InlineData("Q 3|L+", "ONENORM 3|L+", 10, "type 'ONENORM'")]
    [InlineData("CON|", "PSDVAR|1|2||CON|", 13, "semidefinite cones")]
    [InlineData("4 3e0|", "4 3e0|CHANGE|", 40, "sequence of models")]
    [InlineData("4 2|", "5 2|", 9, "5 variables are declared, but the cones hold 4")]
    [InlineData("4 2|", "3 2|", 11, "more than the 3 variables")]
    [InlineData("4 2|Q 3", "2000000000 2|F 1999999999", 9, "more than a file of this size")]
    [InlineData("QR 3", "QR 1", 17, "too few members")]
    [InlineData("2 3 1", "2 4 1", 32, "no variable 4")]
    [InlineData("2 3 1", "-2 3 1", 32, "'-2' is not a count")]
    [InlineData("2 3 1", "0 0 2", 32, "given before")]
    [InlineData("2 3 1", "2 3 NaN", 32, "not a number")]
    [InlineData("2 3 1", "2 3 1 1", 32, "one item too many")]
    [InlineData("ACOORD|3|0 0", "ACOORD|2|0 0", 32, "count of the section before")]
    [InlineData("4 3e0|", "4 1e20|", 39, "under 1e20")]
    [InlineData("4 3e0|", "", 38, "cut short")]
    [InlineData("OBJBCOORD|1|", "OBJSENSE|MIN|", 25, "appears twice")]
    [InlineData("OBJSENSE|MAX|", "", 0, "no OBJSENSE")]
    public void A_fault_is_refused_with_its_line(string text, string replacement, int line, string cause)
    {
        LpFormatException refusal =
            Assert.Throws<LpFormatException>(() => Read(Sample.Replace(text, replacement, StringComparison.Ordinal)));
        Assert.Contains(cause, refusal.Cause);
        Assert.Equal((line, false), (refusal.Line, refusal.HasIntegers));
    }

    [Fact]
    public void Integers_are_refused_unless_relaxed()
    {
        string text = Sample.Replace("CON|", "INT|1|2||CON|", StringComparison.Ordinal);
        LpFormatException refusal = Assert.Throws<LpFormatException>(() => Read(text));
        Assert.Equal((15, true), (refusal.Line, refusal.HasIntegers));
        Assert.Equal(Read(Sample).Solve().Objective, Read(text, relax: true).Solve().Objective);
    }

    [SeededProperty(MaxTest = 300)]
    public void A_damaged_file_is_read_or_refused(int seed)
    {
        var random = new Random(seed);
        int at = random.Next(Sample.Length);
        string text = Sample[..at] + "|09 -Q#e"[random.Next(8)] + Sample[Math.Min(Sample.Length, at + random.Next(4))..];
        Assert.True(Record.Exception(() => Read(text)) is null or LpFormatException);
    }

    [SeededProperty(MaxTest = 60)]
    public void A_written_program_keeps_its_optimum_and_the_numbers_of_its_rows(int seed)
    {
        foreach ((LinearProgram program, double optimum) in new[] { PlantedCones.Optimal(seed), Planted.Optimal(seed) })
        {
            LinearProgram copy = Read(Written(program));
            Assert.Equal(program.Cones, copy.Cones);
            Assert.Equal(program.Objective.ToArray(), copy.Objective.ToArray());
            Verify.Optimal(copy, copy.Solve(), optimum, 1e-7);
        }
    }

    [Fact]
    public void Names_stay_comments_and_MPS_refuses_cones()
    {
        var model = new LpModel();
        model.AddCone("norm", model.AddVariable("t\nVER"), 1);
        Assert.StartsWith("# variable 0: t VER\n# row 0: norm_0\n", Written(model.Build()));
        Assert.Contains("CBF", Assert.Throws<ArgumentException>(() => LpFile.WriteMps(model.Build(), TextWriter.Null)).Message);
    }

    private static string Written(LinearProgram program)
    {
        using var writer = new StringWriter();
        LpFile.WriteCbf(program, writer);
        return writer.ToString();
    }

    private static LinearProgram Read(string text, bool relax = false) =>
        LpFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text.Replace('|', '\n'))), relax);
}
