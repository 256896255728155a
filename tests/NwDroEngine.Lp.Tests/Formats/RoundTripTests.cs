using System.Text;
using static NwDroEngine.Lp.Tests.Formats.ModelFiles;

namespace NwDroEngine.Lp.Tests.Formats;

public class RoundTripTests
{
    [SeededProperty(MaxTest = 300)]
    public void Writing_and_reading_keeps_a_model(int seed)
    {
        var random = new Random(seed);
        (int m, int n) = (random.Next(5), random.Next(5));
        double Number() => random.Next(3) == 0 ? 0 : random.Next(2) == 0
            ? random.Next(-3, 4)
            : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-18, 18));
        double[] Many(int count, Func<double> next) => [.. Enumerable.Range(0, count).Select(_ => next())];
        string[] Names(int count) => random.GetItems<string>(
            ["RHS", "COST", "ENDATA", "1", "*", "x[1,2]", "a_rather_long_name", "é", "UP"], 60).Distinct().Take(count).ToArray();

        var matrix = new double[m, n];
        Buffer.BlockCopy(Many(m * n, Number), 0, matrix, 0, sizeof(double) * m * n);
        double[] sides = Many(m, () => random.Next(-40, 40) / 8.0);
        var program = new LinearProgram(
            SparseMatrix.FromDense(matrix),
            Many(n, Number),
            [.. sides.Select(side => random.Next(3) == 0 ? -Inf : side)],
            [.. sides.Select(side => random.Next(3) == 0 ? Inf : side + random.Next(3))],
            Many(n, () => random.Next(3) == 0 ? -Inf : Number()),
            Many(n, () => random.Next(3) == 0 ? Inf : Number()))
        {
            Name = "a name",
            Sense = (ObjectiveSense)random.Next(2),
            ObjectiveConstant = Number(),
            RowNames = Names(m),
            VariableNames = Names(n),
        };
        LinearProgram read = Parse(Written(program));

        Assert.Equal(Numbers(program), Numbers(read));
        Assert.Equal<string>(
            [program.Name, .. program.RowNames, .. program.VariableNames], [read.Name, .. read.RowNames, .. read.VariableNames]);
    }

    [Fact]
    public void Names_that_MPS_cannot_hold_are_repaired_around_those_that_it_can()
    {
        var program =
            new LinearProgram(SparseMatrix.FromDense(new double[0, 5]), [1, 2, 3, 4, 5], [], [], new double[5], [1, 1, 1, 1, 1])
            {
                VariableNames = ["a b", "a_b", "", "$", "a_b"],
            };
        LinearProgram read = Parse(Written(program));

        Assert.Equal(Numbers(program), Numbers(read));
        Assert.Equal(["a_b_0", "a_b", "_", "__3", "a_b_4"], read.VariableNames);
    }

    [SeededProperty(MaxTest = 3000)]
    public void A_damaged_file_gives_a_format_error_or_a_model(int seed)
    {
        var random = new Random(seed);
        string text = random.GetItems<string>([FixedMps, ModelFiles.Lp, Written(Parse(FixedMps))], 1)[0];
        List<byte> bytes = [.. random.Next(6) == 0 ? Zipped(Encoding.UTF8.GetBytes(text)) : Encoding.UTF8.GetBytes(text)];
        for (int faults = random.Next(1, 4); faults > 0 && bytes.Count > 0; faults--)
        {
            int at = random.Next(bytes.Count);
            bytes.RemoveRange(at, Math.Min(bytes.Count - at, random.GetItems<int>([0, 1, 1, 3, 30, 1000], 1)[0]));
            string insert = random.GetItems<string>(
                ["", "", " ", "\n", "\t", "$", ":", "-", "e999", " inf ", "NaN", "<=", "\0", "\nRHS\n", "\nROWS\n"], 1)[0];
            bytes.InsertRange(at, random.Next(5) == 0 ? [(byte)random.Next(256)] : Encoding.UTF8.GetBytes(insert));
        }

        Exception error = Record.Exception(() => Parse([.. bytes], relax: true));
        Assert.True(error is null or LpFormatException, error?.ToString());
    }
}
