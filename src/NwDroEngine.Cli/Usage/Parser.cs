using System.CommandLine;
using System.CommandLine.Parsing;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using Syntax = System.CommandLine;

namespace NwDroEngine.Cli.Usage;

/// <summary>Describes the catalog to System.CommandLine, which parses command lines and completes them.</summary>
internal static class Parser
{
    // A file's name may begin with @, and no option has a one-letter form to bundle.
    private static ParserConfiguration Configuration => new() { EnablePosixBundling = false, ResponseFileTokenReplacer = null };

    /// <summary>Parses a line of one command. The others are not described, which keeps the start quick.</summary>
    public static Arguments Parse(Command command, string[] args)
    {
        Syntax.Command syntax = Describe(command, completes: false);
        string[] words = args[(command.WordCount - 1)..];
        int end = Array.IndexOf(words, "--") is >= 0 and int dashes ? dashes : words.Length;
        for (int index = 1; index < end; index++)
        {
            CheckOption(command, words[index], index + 1 < end ? words[index + 1] : null);
        }

        ParseResult result = syntax.Parse(words, Configuration);
        var values = new Dictionary<Option, string[]>();
        string[] operands = [];
        foreach (SymbolResult child in result.CommandResult.Children)
        {
            if (child is OptionResult { Implicit: false } given && command.Find(given.Option.Name) is { } option)
            {
                values[option] = given.Tokens.Count > 1 && !option.Repeats
                    ? throw new InputException($"{option} is given twice.")
                    : Texts(given);
            }
            else if (child is ArgumentResult)
            {
                operands = Texts(child);
            }
        }

        CheckOperands(command, operands, words.Length - end - 1);
        return result.Errors.Count == 0 ? new Arguments(command, operands, values) : throw new InputException(result.Errors[0].Message);
    }

    /// <summary>Whether the line is a shell's request for completions, as dotnet-suggest and the scripts below make it.</summary>
    public static bool IsCompletion(string[] args) =>
        args is [string first, ..] && first.StartsWith("[suggest", StringComparison.Ordinal);

    public static int Complete(string[] args, Terminal terminal)
    {
        var root = new RootCommand();
        foreach (IGrouping<string, Command> family in Catalog.All.GroupBy(command => command.Name.Split(' ')[0]))
        {
            Syntax.Command first = family.First().WordCount == 1 ? Describe(family.First(), completes: true) : new(family.Key);
            foreach (Command command in family.Where(command => command.WordCount == 2))
            {
                first.Add(Describe(command, completes: true));
            }

            root.Add(first);
        }

        terminal.Write(writer => root.Parse(args, Configuration).Invoke(new() { Output = writer, Error = TextWriter.Null }));
        return ExitCode.Answered;
    }

    /// <summary>nwdro completion: the script that connects a shell to <see cref="Complete"/>.</summary>
    public static int WriteScript(Commands.Run run)
    {
        const string Bash = """
            _nwdro() {
              local IFS=$'\n' line=${COMP_LINE:0:COMP_POINT}
              line=${line#* }
              COMPREPLY=($(compgen -W "$(nwdro "[suggest:${#line}]" "$line")" -- "${COMP_WORDS[COMP_CWORD]}"))
              # Where a word that is no option may stand, file names are wanted.
              if [[ ${COMP_WORDS[COMP_CWORD]} != -* ]]; then
                COMPREPLY=($(printf '%s\n' "${COMPREPLY[@]}" | grep -v '^[-/]'))
              fi
            }
            complete -o default -F _nwdro nwdro
            """;
        const string PowerShell = """
            Register-ArgumentCompleter -Native -CommandName nwdro -ScriptBlock {
              param($word, $ast, $position)
              $line = "$ast".PadRight($position - $ast.Extent.StartOffset).Split(' ', 2)[1]
              nwdro "[suggest:$($line.Length)]" $line | Where-Object { $_ -like "$word*" }
            }
            """;
        run.Terminal.Write(run.Arguments.Operands[0] switch
        {
            "bash" => Bash,
            "zsh" => $"autoload -U +X bashcompinit && bashcompinit\n{Bash}",
            "powershell" => PowerShell,
            string other =>
                throw new InputException($"There is no script for '{other}'. {Names.Suggest(other, ["bash", "zsh", "powershell"])}"),
        });
        return ExitCode.Answered;
    }

    private static Syntax.Command Describe(Command command, bool completes)
    {
        var syntax = new Syntax.Command(command.Name[(command.Name.IndexOf(' ') + 1)..])
        {
            new Argument<string[]>("operands") { Arity = ArgumentArity.ZeroOrMore },
        };
        foreach (OptionGroup group in command.Groups)
        {
            foreach (Option option in group.Members)
            {
                var described = new Option<string[]>(option.Name)
                {
                    Arity = option.Value is null ? ArgumentArity.Zero : ArgumentArity.OneOrMore,
                };
                if (completes && option.Value?.Contains('|') == true)
                {
                    described.CompletionSources.Add([.. option.Value.Split('|').Where(word => char.IsAsciiLetterLower(word[0]))]);
                }

                syntax.Add(described);
            }
        }

        return syntax;
    }

    private static string[] Texts(SymbolResult result)
    {
        string[] texts = new string[result.Tokens.Count];
        for (int index = 0; index < texts.Length; index++)
        {
            texts[index] = result.Tokens[index].Value;
        }

        return texts;
    }

    /// <summary>System.CommandLine would take the next option for a forgotten value, and a switch's value for a file.</summary>
    private static void CheckOption(Command command, string word, string? next)
    {
        if (word is not ['-', '-', ..])
        {
            return;
        }

        string[] parts = word.Split(['=', ':'], 2);
        Option option = command.Find(parts[0]) ?? throw Unknown(command, parts[0]);
        if (option.Value is null ? parts.Length > 1 : parts.Length > 1 ? parts[1].Length == 0 : next is null or "" or ['-', '-', ..])
        {
            throw new InputException(option.Value is null ? $"{option} takes no value." : $"{option} needs a value: {option.Value}.");
        }
    }

    /// <summary>Checks the operands, of which the given number at the end stood after "--" and may look like options.</summary>
    private static void CheckOperands(Command command, string[] operands, int escaped)
    {
        for (int index = 0; index < operands.Length - Math.Max(escaped, 0); index++)
        {
            if (operands[index] is ['-', _, ..])
            {
                throw Unknown(command, operands[index].Split('=')[0]);
            }
        }

        if (operands.Length < command.Operands.Length)
        {
            throw new InputException(
                $"{command.Name} needs {string.Join(" and ", command.Operands)}. For example:\n  {command.Example}");
        }

        if (operands.Length > command.Operands.Length && command.Operands is not [.., [.., '.']])
        {
            throw Arguments.Unexpected(operands[command.Operands.Length]);
        }
    }

    private static InputException Unknown(Command command, string name)
    {
        string? nearest = Names.Nearest(name, [.. command.Groups.SelectMany(group => group.Members).Select(option => option.Name)]);
        string hint = nearest is null ? $"'nwdro {command.Name} --help' lists them." : $"Did you mean {nearest}?";
        return new InputException($"{command.Name} has no option {name}. {hint}");
    }
}
