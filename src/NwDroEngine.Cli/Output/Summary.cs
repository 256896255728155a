namespace NwDroEngine.Cli.Output;

/// <summary>What people are told: tables and sentences, the same on the terminal and at the head of a report.</summary>
internal sealed class Summary
{
    /// <summary>Each is a <see cref="TextTable"/> or a sentence.</summary>
    public List<object> Parts { get; } = [];

    public void Add(TextTable table) => Parts.Add(table);

    /// <summary>Adds a sentence, unless it has been said.</summary>
    public void Say(string sentence)
    {
        if (!Parts.Contains(sentence))
        {
            Parts.Add(sentence);
        }
    }

    public void Write(Terminal terminal)
    {
        for (int index = 0; index < Parts.Count; index++)
        {
            if (index > 0 && (Parts[index] is TextTable || Parts[index - 1] is TextTable))
            {
                terminal.Write("");
            }

            if (Parts[index] is TextTable table)
            {
                table.Write(terminal);
            }
            else
            {
                terminal.Write((string)Parts[index]);
            }
        }
    }
}
