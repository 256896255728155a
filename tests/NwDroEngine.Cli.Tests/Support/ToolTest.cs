using System.Text.Json;
using System.Text.RegularExpressions;
using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Tests;

/// <summary>What a run of the tool left behind.</summary>
public sealed record Outcome(int Code, string Output, string Errors)
{
    public JsonElement[] Lines =>
        [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];

    public JsonElement Line => Assert.Single(Lines);

    /// <summary>The output without the times, which differ from run to run.</summary>
    public string Untimed => Regex.Replace(Output, ",\"seconds\":[^,}]*", "");
}

/// <summary>Runs the tool in this process.</summary>
public abstract partial class ToolTest : Scratch
{
    /// <summary>
    /// Splits a command line as a shell would. Paths into examples/ and ../shared/ are taken from the repository's root, those into
    /// tables/, robust/ and rules/ from the tests' Cases, and other file names from the scratch folder.
    /// </summary>
    protected string[] Words(string commandLine) =>
    [
        .. Word().Matches(commandLine).Select(match => match.Value.Trim('\'')).Select(word =>
            word.StartsWith("examples/", StringComparison.Ordinal) || word.StartsWith("../shared/", StringComparison.Ordinal)
                ? Path.Combine(SharedData.RepositoryRoot, word)
                : word.Split('/') is ["tables" or "robust" or "rules", _]
                    ? Path.Combine(SharedData.RepositoryRoot, "tests", "NwDroEngine.Cli.Tests", "Cases", word)
                : FileName().IsMatch(word) ? PathOf(word) : word),
    ];

    protected Outcome Nwdro(string commandLine) => Nwdro(commandLine, CancellationToken.None);

    protected Outcome Nwdro(string commandLine, CancellationToken cancellation)
    {
        using var output = new StringWriter { NewLine = "\n" };
        using var errors = new StringWriter { NewLine = "\n" };
        int code = Tool.Run(Words(commandLine), new Terminal(() => output, () => errors, () => false), cancellation);
        Assert.DoesNotContain("fault in nwdro", errors.ToString());
        return new Outcome(code, output.ToString(), errors.ToString());
    }

    /// <summary>Runs a command that must succeed.</summary>
    protected Outcome Answer(string commandLine)
    {
        Outcome outcome = Nwdro(commandLine);
        Assert.True(outcome.Code == 0, $"{commandLine}\nexit {outcome.Code}: {outcome.Errors}{outcome.Output}");
        return outcome;
    }

    /// <summary>Asserts that the command prints nothing, exits with 2, and explains itself in the given words.</summary>
    protected void AssertRefused(string commandLine, params string[] words)
    {
        Outcome outcome = Nwdro(commandLine);
        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        Assert.All(words, word => Assert.Contains(word, outcome.Errors));
    }

    [GeneratedRegex(@"'[^']*'|\S+")]
    private static partial Regex Word();

    [GeneratedRegex(@"^[\w/-]+\.(csv|json|html|mps|lp|cbf|gz|rule)$")]
    private static partial Regex FileName();
}

/// <summary>Short ways to read JSON.</summary>
public static class JsonReading
{
    public static double Number(this JsonElement element, string key) => element.GetProperty(key).GetDouble();

    public static string Text(this JsonElement element, string key) => element.GetProperty(key).GetString();

    public static string[] Codes(this JsonElement element) =>
        element.TryGetProperty("warningCodes", out JsonElement codes)
            ? [.. codes.EnumerateArray().Select(code => code.GetString())]
            : [];

    public static string[] Keys(this JsonElement element) => [.. element.EnumerateObject().Select(member => member.Name)];
}
