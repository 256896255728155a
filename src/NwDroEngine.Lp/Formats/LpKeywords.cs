namespace NwDroEngine.Lp.Formats;

/// <summary>The spellings of the LP format's section keywords.</summary>
internal static class LpKeywords
{
    // Longer spellings come before the words that they start with.
    private static readonly (string First, string Second, LpToken Token)[] Spellings =
    [
        ("subject", "to", LpToken.Constraints), ("such", "that", LpToken.Constraints), ("lazy", "constraints", LpToken.Constraints),
        ("st", "", LpToken.Constraints), ("s.t.", "", LpToken.Constraints), ("st.", "", LpToken.Constraints),
        ("bounds", "", LpToken.Bounds), ("bound", "", LpToken.Bounds), ("general", "constraints", LpToken.Logical),
        ("generals", "", LpToken.Integers), ("general", "", LpToken.Integers), ("gen", "", LpToken.Integers),
        ("integers", "", LpToken.Integers), ("integer", "", LpToken.Integers),
        ("binaries", "", LpToken.Binaries), ("binary", "", LpToken.Binaries), ("bin", "", LpToken.Binaries),
        ("semi-continuous", "", LpToken.SemiContinuous), ("semis", "", LpToken.SemiContinuous), ("semi", "", LpToken.SemiContinuous),
        ("sos", "", LpToken.SpecialSets), ("pwlobj", "", LpToken.Logical), ("end", "", LpToken.End),
    ];

    /// <summary>The keyword that opens the text, if a blank or a comment follows it.</summary>
    public static (LpToken Token, int Length)? Opening(ReadOnlySpan<char> text)
    {
        foreach ((string first, string second, LpToken token) in Spellings)
        {
            if (text.IsEmpty || (text[0] | 0x20) != first[0] || !text.StartsWith(first, StringComparison.OrdinalIgnoreCase))
            {
                continue;
            }

            ReadOnlySpan<char> rest = second.Length == 0 ? text[first.Length..] : text[first.Length..].TrimStart(" \t");
            if (rest.StartsWith(second, StringComparison.OrdinalIgnoreCase) && rest[second.Length..] is [] or [<= ' ' or '\\', ..])
            {
                return (token, text.Length - rest.Length + second.Length);
            }
        }

        return null;
    }

    /// <summary>Whether any line of the text after its first opens with End.</summary>
    public static bool HasLaterEnd(ReadOnlySpan<char> text)
    {
        for (int lineEnd; (lineEnd = text.IndexOf('\n')) >= 0;)
        {
            text = text[lineEnd..].TrimStart();
            if (Opening(text) is (LpToken.End, _))
            {
                return true;
            }
        }

        return false;
    }
}
