using System.Text;

namespace NwDroEngine.Cli.Input;

/// <summary>Compares names and categories as people mean them, and suggests the nearest for a misspelt one.</summary>
internal static class Names
{
    private const int LongestQuote = 60;
    private const int MostListed = 20;

    // For each combining accent: the accent, then pairs of a letter and its accented form. macOS stores the two apart. The
    // runtime cannot join them without ICU, which the tool does not load.
    private const string Accents =
        "\u0300aàeèiìoòuù \u0301aáeéiíoóuúyýcćlĺnńrŕsśzź \u0302aâeêiîoôuûwŵyŷ \u0303aãnñoõ \u0304aāeēiīoōuū \u0306aăgğий " +
        "\u0307cċeėgġzż \u0308aäeëiïoöuüyÿеёії \u030Aaåuů \u030Boőuű \u030Ccčdďeělľnňrřsštťzž \u0326sștț \u0327cçsştţ \u0328aąeęiįuų";

    /// <summary>The text in lower case, with single spaces, ordinary widths, joined accents and no final full stop.</summary>
    public static string Fold(ReadOnlySpan<char> text)
    {
        var folded = new StringBuilder(text.Length);
        foreach (char raw in text.Length > 1 ? text.Trim().TrimEnd('.') : text)
        {
            char letter = char.IsWhiteSpace(raw) ? ' ' : char.ToLowerInvariant(Narrow(raw));
            if (letter is >= '\u0300' and <= '\u036F' && folded.Length > 0 && Accented(folded[^1], letter) is char joined)
            {
                folded[^1] = joined;
            }
            else if (letter != ' ' || (folded.Length > 0 && folded[^1] != ' '))
            {
                folded.Append(letter);
            }
        }

        return folded.ToString();
    }

    /// <summary>The folded name without what separates its words, so that "Is Holiday" and "is_holiday" agree.</summary>
    public static string Skeleton(string name) => Fold(name).Replace(" ", "").Replace("_", "").Replace("-", "").TrimStart('#');

    /// <summary>The ordinary form of a full-width character or a typographic minus or apostrophe.</summary>
    public static char Narrow(char letter) => letter switch
    {
        >= '\uFF01' and <= '\uFF5E' => (char)(letter - 0xFEE0),
        '\u2212' or '\u2013' => '-',
        '\u2019' => '\'',
        _ => letter,
    };

    /// <summary>Where the name stands: as written, else in another case, else with other word breaks. -1 if it is absent.</summary>
    public static int IndexOf(string name, IReadOnlyList<string> names, string owner)
    {
        int index = IndexOfOnly(name, names, owner, text => text);
        index = index >= 0 ? index : IndexOfOnly(name, names, owner, text => Fold(text));
        return index >= 0 ? index : IndexOfOnly(name, names, owner, Skeleton);
    }

    /// <summary>A sentence with the nearest name, or else with all of them.</summary>
    public static string Suggest(string name, IReadOnlyList<string> names)
    {
        string[] named = [.. names.Where(other => other.Length > 0).Distinct()];
        return Nearest(name, named) is { } nearest ? $"Did you mean {Quote(nearest)}?" : $"The choices are: {List(named)}.";
    }

    /// <summary>The name that a slip of the hand could have turned into this one, if any.</summary>
    public static string? Nearest(string name, IReadOnlyList<string> names)
    {
        string target = Skeleton(name);
        int Distance(string other) => EditDistance(target, Skeleton(other));
        string? nearest = names.Where(other => other.Length <= LongestQuote).MinBy(Distance);
        return nearest is not null && Distance(nearest) <= Math.Min((target.Length + 2) / 3, target.Length - 1) ? nearest
            : names.FirstOrDefault(other => target.Length > 2 && Skeleton(other).Contains(target));
    }

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(MostListed).Select(name => Shorten(name, LongestQuote)))
        + (names.Count > MostListed ? $" and {names.Count - MostListed} more" : "");

    public static string Quote(ReadOnlySpan<char> text, int longest = LongestQuote) => $"'{Shorten(text, longest)}'";

    private static string Shorten(ReadOnlySpan<char> text, int longest) =>
        (text.Length > longest ? $"{text[..(longest - 3)]}..." : text.ToString()).ReplaceLineEndings(" ");

    private static char? Accented(char letter, char accent)
    {
        for (int pair = Accents.IndexOf(accent) + 1; pair > 0 && pair < Accents.Length && Accents[pair] != ' '; pair += 2)
        {
            if (Accents[pair] == letter)
            {
                return Accents[pair + 1];
            }
        }

        return null;
    }

    private static int IndexOfOnly(string name, IReadOnlyList<string> names, string owner, Func<string, string> form)
    {
        string target = form(name);
        int found = -1;
        for (int index = 0; index < names.Count; index++)
        {
            if (target.Length > 0 && form(names[index]) == target)
            {
                found = found < 0 ? index : throw Twice(name, owner, found, index);
            }
        }

        return found;
    }

    private static InputException Twice(string name, string owner, int first, int second) =>
        new($"{owner} has the name '{name}' twice, in places {first + 1} and {second + 1}. Rename one.");

    /// <summary>Insertions, deletions, replacements and swaps of neighbours that turn one text into the other.</summary>
    private static int EditDistance(string first, string second)
    {
        var cost = new int[first.Length + 1, second.Length + 1];
        for (int i = 0; i <= first.Length; i++)
        {
            for (int j = 0; j <= second.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0 ? i + j
                    : Math.Min(
                        cost[i - 1, j - 1] + (first[i - 1] == second[j - 1] ? 0 : 1), 1 + Math.Min(cost[i - 1, j], cost[i, j - 1]));
                if (i > 1 && j > 1 && first[i - 1] == second[j - 2] && first[i - 2] == second[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[first.Length, second.Length];
    }
}
