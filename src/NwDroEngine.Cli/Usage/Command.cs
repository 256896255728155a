using NwDroEngine.Cli.Commands;

namespace NwDroEngine.Cli.Usage;

/// <summary>One command: how it is written, and what carries it out.</summary>
/// <param name="Name">One or two words.</param>
/// <param name="Operands">The files that follow the name. A last one that ends in "..." may repeat.</param>
/// <param name="Summary">What it does.</param>
/// <param name="Example">A command line that works in the repository's root.</param>
/// <param name="Execute">Carries it out and gives the exit code.</param>
/// <param name="Groups">Its options.</param>
internal sealed record Command(
    string Name, string[] Operands, string Summary, string Example, Func<Run, int> Execute, OptionGroup[] Groups)
{
    public int WordCount => Name.Contains(' ') ? 2 : 1;

    public Option? Find(string name)
    {
        foreach (OptionGroup group in Groups)
        {
            foreach (Option option in group.Members)
            {
                if (option.Name == name)
                {
                    return option;
                }
            }
        }

        return null;
    }
}
