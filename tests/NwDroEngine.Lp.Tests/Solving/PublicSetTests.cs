using System.Globalization;

namespace NwDroEngine.Lp.Tests.Solving;

/// <summary>Netlib, Chinneck's infeasible set, Kennington and the format samples, all with the default settings.</summary>
public sealed class PublicSetTests
{
    // These take seconds each. The lp benchmark runs them.
    private static readonly string[] Slow = ["qap15", "pds-20", "pds-10", "ken-18", "osa-30"];

    [SharedTheory]
    [InlineData("netlib", 97, 1e-8)]
    [InlineData("kennington", 11, 1e-7)]
    [InlineData("infeasible", 28, 0)]
    [InlineData("formats", 48, 1e-8)]
    public void Every_file_gives_its_listed_answer(string set, int count, double tolerance)
    {
        // cplex2 is infeasible by less than the tolerance, so it has no one right verdict.
        string[][] cases =
        [
            .. File.ReadLines(SharedData.PathOf("reference/lp.csv")).Select(line => line.Split(','))
                .Where(cells => cells[0].StartsWith(set + "/", StringComparison.Ordinal) && cells[1] != "refused")
                .Where(cells => !Slow.Append("cplex2").Any(name => cells[0].Contains(name, StringComparison.Ordinal))),
        ];
        Assert.Equal(count, cases.Length);
        Assert.All(cases, cells =>
        {
            LinearProgram program = LpFile.Read(SharedData.PathOf("data/lp/" + cells[0]), relax: cells[3] == "1");
            LpResult result = program.Solve();
            Action verify = cells[1] switch
            {
                "optimal" => () => Verify.Optimal(program, result, double.Parse(cells[2], CultureInfo.InvariantCulture), tolerance),
                "infeasible" => () => Verify.Infeasible(program, result),
                _ => () => Verify.Unbounded(program, result),
            };
            verify();
        });
    }
}
