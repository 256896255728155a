using System.Text.RegularExpressions;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Tests.Docs;

/// <summary>
/// Keeps the README and the manual true: their code is tested code, their commands run, and their links lead somewhere.
/// </summary>
public class DocTests : ToolTest
{
    private const string FromClone = "dotnet run --project src/NwDroEngine.Cli -c Release -- ";

    public static TheoryData<string> Pages =>
        ["README.md", .. Directory.GetFiles(InRoot("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}")];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Each_block_of_code_stands_in_a_test(string page)
    {
        string[] tests =
        [
            .. Directory.GetFiles(InRoot("tests"), "*.cs", SearchOption.AllDirectories)
                .Select(path => Unindented(File.ReadAllText(path))),
        ];

        Assert.All(Blocks(page, "csharp"), block =>
            Assert.True(tests.Any(test => test.Contains(Unindented(block.Code))), $"No test holds:\n{block.Code}"));
    }

    /// <summary>
    /// Commands on the example files, and on rules saved from them, are run. A text block right after one is what it prints.
    /// </summary>
    [Theory]
    [MemberData(nameof(Pages))]
    public void Each_command_runs_and_prints_what_is_shown(string page) => Assert.All(Blocks(page, "sh"), block =>
    {
        string printed = "";
        foreach (string line in block.Code.Replace("\\\n", " ").Replace(FromClone, "nwdro ").Split('\n'))
        {
            if (line.StartsWith("nwdro ", StringComparison.Ordinal)
                && (line.Contains(" examples/") || line.StartsWith("nwdro decide ", StringComparison.Ordinal)))
            {
                printed += Answer(line["nwdro ".Length..].Split(" #")[0]).Output;
            }
        }

        if (printed.Length > 0 && block.Shown.Length > 0)
        {
            Assert.Equal(block.Shown, printed);
        }
    });

    [Theory]
    [MemberData(nameof(Pages))]
    public void Each_link_leads_to_a_file(string page) => Assert.All(
        Regex.Matches(File.ReadAllText(InRoot(page)), @"\]\((?!https?:)([^)#\s]+)").Select(link => link.Groups[1].Value),
        target => Assert.True(Path.Exists(Path.Combine(Path.GetDirectoryName(InRoot(page)), target)), target));

    [Fact]
    public void The_manual_has_every_option()
    {
        string manual = File.ReadAllText(InRoot("docs/cli.md"));

        Assert.All(
            Catalog.All.SelectMany(command => command.Groups).SelectMany(group => group.Members).Distinct(),
            option => Assert.Matches($"`{option.Name}[ `]", manual));
    }

    [Fact]
    public void The_manual_has_every_warning_code() => Assert.All(
        typeof(Cli.Output.Code).GetFields().Concat(typeof(WarningCode).GetFields()),
        code => Assert.Contains($"`{code.GetRawConstantValue()}`", File.ReadAllText(InRoot("docs/cli.md"))));

    private static string InRoot(string path) => Path.Combine(SharedData.RepositoryRoot, path);

    private static string Unindented(string code) => string.Join('\n', code.Split('\n').Select(line => line.Trim())).Trim();

    private static IEnumerable<(string Code, string Shown)> Blocks(string page, string language) =>
        Regex.Matches(File.ReadAllText(InRoot(page)), $"```{language}\n(.*?)```(?:\\s*```text\n(.*?)```)?", RegexOptions.Singleline)
            .Select(block => (block.Groups[1].Value, block.Groups[2].Value));
}
