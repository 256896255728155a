namespace NwDroEngine.Lp.Formats;

/// <summary>The six fields of one data line of an MPS file. A field that is left out is empty.</summary>
internal ref struct MpsCard
{
    public ReadOnlySpan<char> Code, Owner, Name, Value, SecondName, SecondValue;

    /// <summary>
    /// Cuts a line at the fixed columns 2, 5, 15, 25, 40 and 50. Numbers may spill into the gaps around their fields.
    /// </summary>
    public static MpsCard Fixed(ReadOnlySpan<char> line, MpsReader reader)
    {
        foreach (int start in (ReadOnlySpan<int>)[14, 39])
        {
            if (Field(line, start, start + 8) is ['$', ..] field && !reader.IsDeclared(field))
            {
                line = line[..start];
            }
        }

        // Columns 73 to 80 of a punched card held its sequence number.
        line = line.Length is > 72 and <= 80 && line[71] == ' ' && !line[72..].Trim().Contains(' ') ? line[..72] : line;
        foreach (int gap in (ReadOnlySpan<int>)[0, 3, 12, 13, 22, 38, 47])
        {
            if (gap < line.Length && line[gap] != ' ')
            {
                throw reader.Error($"column {gap + 1} must be blank in fixed format");
            }
        }

        return line.Contains('\t') ? throw reader.Error("fixed format has no tabs") : new MpsCard
        {
            Code = Field(line, 1, 3),
            Owner = Field(line, 4, 12),
            Name = Field(line, 14, 22),
            Value = Field(line, 23, 38),
            SecondName = Field(line, 39, 47),
            SecondValue = Field(line, 48, line.Length),
        };
    }

    /// <summary>Splits a line at white space. The number of words tells whether the name of a set was left out.</summary>
    public static MpsCard Free(ReadOnlySpan<char> line, MpsSection section, MpsReader reader)
    {
        int count = 0;
        for (ReadOnlySpan<char> rest = line, word; !(word = NextWord(ref rest)).IsEmpty; count++)
        {
            if (word[0] == '$' && count >= 2 && !reader.IsDeclared(word))
            {
                line = line[..^(rest.Length + word.Length)];
                break;
            }
        }

        var card = default(MpsCard);
        if (section is MpsSection.Rows or MpsSection.Bounds)
        {
            card.Code = NextWord(ref line);
        }

        bool hasOwner = section switch
        {
            MpsSection.Bounds => count >= 4 || (count == 3 && !MpsTerms.NeedsValue(card.Code)),
            MpsSection.RightSides or MpsSection.Ranges => count % 2 == 1,
            _ => true,
        };
        card.Owner = hasOwner ? NextWord(ref line) : default;
        card.Name = NextWord(ref line);
        card.Value = NextWord(ref line);
        card.SecondName = NextWord(ref line);
        card.SecondValue = line.Trim();
        return card;
    }

    public static ReadOnlySpan<char> NextWord(scoped ref ReadOnlySpan<char> text)
    {
        int start = 0;
        while (start < text.Length && text[start] <= ' ')
        {
            start++;
        }

        int end = start;
        while (end < text.Length && text[end] > ' ')
        {
            end++;
        }

        ReadOnlySpan<char> word = text[start..end];
        text = text[end..];
        return word;
    }

    private static ReadOnlySpan<char> Field(ReadOnlySpan<char> line, int start, int end) =>
        start < line.Length ? line[start..Math.Min(end, line.Length)].Trim(' ') : default;
}
