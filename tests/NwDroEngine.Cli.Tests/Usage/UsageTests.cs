using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Tests.Usage;

public class UsageTests : ToolTest
{
    // The example of study portfolio needs the paper's files, and that of decide a rule. StudyTests and RuleTests run those commands.
    public static TheoryData<string> Commands =>
        [.. Catalog.All.Select(command => command.Name).Where(name => name is not ("study portfolio" or "decide"))];

    [Theory]
    [MemberData(nameof(Commands))]
    public void Each_commands_help_has_an_example_that_works(string command)
    {
        string example = Answer($"{command} --help").Output.Split("Example:\n  nwdro ")[1].Split('\n')[0];

        Assert.StartsWith(command, example);
        Assert.NotEmpty(Answer(example).Output);
        Assert.Contains(command, Answer("--help").Output);
    }

    [Theory]
    [InlineData("newsvender x.csv", "Did you mean 'newsvendor'?")]
    [InlineData("backtest x.csv", "newsvendor, portfolio")]
    [InlineData("portfolio", "needs HISTORY")]
    [InlineData("portfolio x.csv y.csv", "Unexpected")]
    [InlineData("portfolio x.csv --raduis 1", "Did you mean --radius?")]
    [InlineData("portfolio x.csv --radius --json", "--radius needs a value")]
    [InlineData("portfolio x.csv --radius 1 --radius 2", "twice")]
    [InlineData("portfolio x.csv --json=yes", "takes no value")]
    [InlineData("portfolio x.csv --threads 0", "whole number from 1")]
    [InlineData("portfolio examples/returns.csv --kernel gausian", "Did you mean 'gaussian'?")]
    [InlineData("portfolio x.csv --assets a,,b", "empty item")]
    [InlineData("newsvendor x.csv --demand d --underage 1", "needs --overage")]
    public void Misuse_is_explained(string commandLine, string words) => AssertRefused(commandLine, words);

    [Fact]
    public void Values_may_be_negative_joined_by_equals_or_quoted()
    {
        Save("\"x,y\",z\n1,2\n");

        Outcome outcome = Answer("portfolio data.csv --support -inf:inf --radius=0 --assets '\"x,y\"' --json");

        Assert.Equal(["x,y"], outcome.Line.GetProperty("allocation").Keys());
    }

    [Theory]
    [InlineData("portfolio x.csv -r 1", "has no option -r")]
    [InlineData("portfolio x.csv --radius= --json", "--radius needs a value")]
    [InlineData("portfolio x.csv --radius", "--radius needs a value")]
    [InlineData("portfolio -- --radius", "--radius")]
    [InlineData("portfolio @options", "@options")]
    [InlineData("portfolio portfolio", "portfolio")]
    public void Words_are_not_taken_for_what_they_only_resemble(string commandLine, string words)
    {
        AssertRefused(commandLine, words);
        Assert.DoesNotContain("needs HISTORY", Nwdro(commandLine).Errors);
    }

    [Theory]
    [InlineData("news", "newsvendor")]
    [InlineData("backtest port", "portfolio")]
    [InlineData("backtest portfolio x --wind", "--window")]
    [InlineData("portfolio x --kernel ep", "epanechnikov")]
    public void A_shell_is_told_how_to_complete_a_line(string line, string word) =>
        Assert.Contains(word, Answer($"[suggest:{line.Length}] '{line}'").Output.Split('\n'));

    [Fact]
    public void The_version_is_printed() => Assert.Matches(@"^\d+\.\d+\.\d+", Answer("--version").Output);
}
