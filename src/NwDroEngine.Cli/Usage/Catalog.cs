using NwDroEngine.Cli.Commands;
using NwDroEngine.Cli.Input;
using static NwDroEngine.Cli.Usage.Options;

namespace NwDroEngine.Cli.Usage;

/// <summary>The commands, and which options each takes.</summary>
internal static class Catalog
{
    public static readonly Command[] All =
    [
        new(
            "lp",
            ["FILE..."],
            "Solve linear programs in MPS or LP format, gzipped or not.",
            "nwdro lp examples/workshop.lp",
            LpCommand.Execute,
            [new("Solver", Relax, TimeLimit, IterationLimit, Tolerance, Backend, NoPresolve), new("Output", Json, Out, Export), new("Run", Threads, Verbose)]),
    ];

    /// <summary>The commands that begin with the word.</summary>
    public static Command[] Family(string word) => Array.FindAll(All, command => command.Name.Split(' ')[0] == word);

    public static Command Find(string[] args)
    {
        foreach (Command command in All)
        {
            if (command.Name == args[0] || (args.Length > 1 && command.Name == $"{args[0]} {args[1]}"))
            {
                return command;
            }
        }

        throw Unknown(args);
    }

    private static InputException Unknown(string[] args)
    {
        string[] seconds = [.. Family(args[0]).Select(command => command.Name.Split(' ')[1])];
        return new InputException(seconds.Length > 0
            ? $"'{args[0]}' needs a second word. {Names.Suggest(args.ElementAtOrDefault(1) ?? "", seconds)}"
            : $"There is no command '{args[0]}'. {Names.Suggest(args[0], [.. All.Select(command => command.Name.Split(' ')[0])])}");
    }
}
