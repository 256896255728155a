namespace NwDroEngine.Cli.Usage;

/// <summary>
/// One option of the command line. Its parts are fields, since each property would cost the JIT a method at start-up.
/// </summary>
internal sealed class Option(string name, string? value, string help, bool repeats = false)
{
    public readonly string Name = name;

    /// <summary>How the value is written in the help; null for a switch.</summary>
    public readonly string? Value = value;

    public readonly string Help = help;

    public readonly bool Repeats = repeats;

    public UsageException Error(string complaint) => new($"{Name}: {complaint}");

    public override string ToString() => Name;
}

/// <summary>Options that the help lists under one heading.</summary>
internal sealed record OptionGroup(string Title, params Option[] Members);
