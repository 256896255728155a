using System.Text.Json;

namespace NwDroEngine.Cli.Tests.Commands;

public class StudyTests : ToolTest
{
    [Fact]
    public void Disappointment_is_seeded_and_falls_with_the_radius()
    {
        const string Command = "study disappointment --sizes 50 --histories 300 --radius 2 --json";
        Outcome outcome = Answer(Command);
        double Share(string policy) => outcome.Lines.Single(line => line.Text("policy") == policy).Number("disappointment");

        Assert.InRange(Share("nw-so"), 0.72, 0.9);
        Assert.InRange(Share("nw-dro"), 0, 0.04);
        Assert.Equal(outcome.Output, Answer($"{Command} --threads 1").Output);
        Assert.NotEqual(outcome.Output, Answer($"{Command} --seed 7").Output);
    }

    [Fact]
    public void The_weighted_sample_converges()
    {
        JsonElement[] lines = Answer("study convergence --sizes 50,800 --histories 40 --json").Lines;

        Assert.InRange(lines.First(line => line.Text("policy") == "nw-so").Number("distanceRate"), -0.6, -0.2);
    }

    [SharedFact]
    public void The_portfolio_study_sets_the_printed_baseline_beside_the_corrected_one()
    {
        File.Copy(SharedData.PathOf("data/paper/3_Factor_6_FF.csv"), PathOf("six.csv"));

        JsonElement line = Answer($"study portfolio '{Folder}' --json --report table.html")
            .Lines.First(line => line.Text("policy") == "naive-dro");

        // Both figures were computed with HiGHS; the paper prints 0.2045.
        Close.To(0.223154, line.Number("sharpe"), 1e-4);
        Close.To(0.2044775, line.Number("printedSharpe"), 1e-4);
        AssertRefused($"study portfolio '{Folder}' --out six.csv", "would overwrite");
    }
}
