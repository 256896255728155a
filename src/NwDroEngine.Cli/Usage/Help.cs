using System.Reflection;
using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Usage;

/// <summary>Writes the help from the catalog of commands.</summary>
internal static class Help
{
    private const int LineLength = 110;
    private const int TextColumn = 32;

    public static bool IsAskedFor(string[] args) =>
        args is [] or ["help" or "--version", ..] || Array.IndexOf(args, "--help") >= 0 || Array.IndexOf(args, "-h") >= 0;

    public static int Show(string[] args, Terminal terminal)
    {
        string[] words = [.. args.SkipWhile(word => word == "help").TakeWhile(word => !word.StartsWith('-'))];
        if (args is ["--version", ..])
        {
            string version = typeof(Help).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
            terminal.Write(version.Split('+')[0]);
        }
        else if (words.Length == 0 || (words.Length == 1 && Catalog.Family(words[0]).Length > 1))
        {
            ShowList(words.Length == 0 ? Catalog.All : Catalog.Family(words[0]), terminal);
        }
        else
        {
            ShowCommand(Catalog.Find(words), terminal);
        }

        return args.Length == 0 ? ExitCode.BadInput : ExitCode.Answered;
    }

    private static void ShowList(Command[] commands, Terminal terminal)
    {
        terminal.Write("nwdro turns a history and today's context into a robust decision.\n");
        terminal.Write("Usage: nwdro COMMAND FILE [OPTIONS]\n\nCommands:");
        foreach (Command command in commands)
        {
            WriteEntry(command.Name, command.Summary, terminal);
        }

        terminal.Write($"\nExample:\n  {commands[0].Example}\n\n'nwdro COMMAND --help' gives a command's options and an example.");
        terminal.Write("Exit codes: 0 answered, 1 no optimum, 2 bad input or usage.");
    }

    private static void ShowCommand(Command command, Terminal terminal)
    {
        terminal.Write($"{command.Summary}\n\nUsage: {string.Join(' ', ["nwdro", command.Name, .. command.Operands])} [OPTIONS]");
        terminal.Write($"\nExample:\n  {command.Example}");
        foreach (OptionGroup group in command.Groups)
        {
            terminal.Write($"\n{group.Title}:");
            foreach (Option option in group.Members)
            {
                WriteEntry($"{option.Name} {option.Value}", option.Help, terminal);
            }
        }
    }

    private static void WriteEntry(string term, string text, Terminal terminal)
    {
        string line = $"  {term} ";
        foreach (string word in text.Split(' '))
        {
            if (line.Length + word.Length >= LineLength || (line.Length > TextColumn && line.EndsWith(' ')))
            {
                terminal.Write(line.TrimEnd());
                line = "";
            }

            line = $"{line.PadRight(TextColumn)} {word}";
        }

        terminal.Write(line);
    }
}
