using static NwDroEngine.Lp.LpFormatException;

namespace NwDroEngine.Lp.Formats;

/// <summary>
/// Names in the LP format. The format bars operators from them, but several writers copy the modeller's names as they are. So an
/// operator within brackets, and a caret anywhere, belongs to the name, and a model in which that is in doubt is refused.
/// </summary>
internal sealed class LpNames
{
    // For each variable, the line and text of the first run such as a-b that holds it. Null once it has been seen by itself.
    private readonly List<(int Line, string Run)?> _hyphenated = [];
    private readonly List<(int Line, string Name)> _powers = [];

    /// <summary>Whether a sign between two terms has had a blank on each side.</summary>
    public bool HasSpacedSigns { get; set; }

    /// <summary>Whether a plus between two terms has had no blank on either side.</summary>
    public bool HasTightPlus { get; set; }

    /// <summary>The length of the name that opens the text.</summary>
    public static int Length(ReadOnlySpan<char> text)
    {
        int length = 0;
        while (length < text.Length && text[length] is > ' ' and not ('+' or '-' or '<' or '>' or '=' or ':' or '\\' or '*'))
        {
            length += text[length] is '[' or '(' or '{' ? BracketLength(text[length..]) : 1;
        }

        return length;
    }

    /// <summary>The length of the label that opens a line, or -1. Its colon leaves no doubt, so it may hold signs.</summary>
    public static int LabelLength(ReadOnlySpan<char> text)
    {
        int length = Length(text);
        while (length < text.Length && text[length] is '+' or '-' or '*')
        {
            length += 1 + Length(text[(length + 1)..]);
        }

        return text[length..].TrimStart(" \t") is [':', ..] ? length : -1;
    }

    /// <summary>Records one use of a variable.</summary>
    /// <param name="column">Its index. A new variable has the next one.</param>
    /// <param name="name">Its name.</param>
    /// <param name="run">The run of words and hyphens that it stands in, or nothing if it touches no hyphen.</param>
    /// <param name="line">Where it stands.</param>
    public void Note(int column, ReadOnlySpan<char> name, ReadOnlySpan<char> run, int line)
    {
        // Nobody subtracts 05: it is a month, a day or a code.
        int zero = run.IndexOf("-0");
        if (zero >= 0 && run[(zero + 2)..] is [>= '0' and <= '9', ..])
        {
            throw Hyphenated(line, run);
        }

        if (column == _hyphenated.Count)
        {
            _hyphenated.Add(run.IsEmpty ? null : (line, run.ToString()));
            if (name.Contains('^'))
            {
                _powers.Add((line, name.ToString()));
            }
        }
        else if (run.IsEmpty)
        {
            _hyphenated[column] = null;
        }
    }

    /// <summary>Refuses x^2 beside x, and a-b in a file that spaces its operators and has neither a nor b by itself.</summary>
    public void Check(ModelDraft draft)
    {
        foreach ((int line, string name) in _powers)
        {
            if (name[^1] == '^' || draft.TryFindColumn(name.AsSpan(0, name.LastIndexOf('^')), out _))
            {
                throw NotLinear(line, $"quadratic terms or other powers, such as {Quote(name)}");
            }
        }

        foreach ((int Line, string Run)? use in HasSpacedSigns && !HasTightPlus ? _hyphenated : [])
        {
            if (use is (int line, string run) &&
                !run.Split('-').Any(part => draft.TryFindColumn(part, out int column) && _hyphenated[column] is null))
            {
                throw Hyphenated(line, run);
            }
        }
    }

    private static LpFormatException Hyphenated(int line, ReadOnlySpan<char> run) => new(
        line, $"{Quote(run)} could be one name or a difference; rename it without hyphens, or put spaces around each minus");

    /// <summary>The length up to the matching bracket, or 1 if the term ends first or is longer than any name may be.</summary>
    private static int BracketLength(ReadOnlySpan<char> text)
    {
        const int LongestName = 255;
        for (int i = 0, depth = 0; i < Math.Min(text.Length, LongestName) && text[i] is not ('\n' or '\\'); i++)
        {
            depth += text[i] is '[' or '(' or '{' ? 1 : text[i] is ']' or ')' or '}' ? -1 : 0;
            if (depth == 0)
            {
                return i + 1;
            }

            if (text[i] is '<' or '>' or '=' && text[i - 1] == ' ')
            {
                break;
            }
        }

        return 1;
    }
}
