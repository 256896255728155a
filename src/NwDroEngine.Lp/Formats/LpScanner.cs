namespace NwDroEngine.Lp.Formats;

internal enum LpToken
{
    EndOfFile,
    Name,
    Label,
    Number,
    Sign,
    Times,
    AtMost,
    AtLeast,
    Equal,
    Constraints,
    Bounds,
    Integers,
    Binaries,
    SemiContinuous,
    SpecialSets,
    Logical,
    End,
}

/// <summary>Cuts CPLEX LP text into tokens. It is a value, so a copy looks ahead without disturbing the original.</summary>
internal struct LpScanner(string text, ModelDraft draft)
{
    private int _start, _end, _next;

    // The column at which the token starts, and that of the file's first word, which its other keywords share.
    private int _indent, _keywordIndent;
    private bool _indentsStatements;

    // The section being read. The objective has no keyword among the tokens, and counts as a name.
    private LpToken _section = LpToken.Name;
    private int _tokens;

    public LpToken Token { get; private set; }

    public int Line { get; private set; } = 1;

    public bool StartsLine { get; private set; }

    public readonly ReadOnlySpan<char> Text => text.AsSpan(_start, _end - _start);

    public readonly bool IsRelation => Token is LpToken.AtMost or LpToken.AtLeast or LpToken.Equal;

    public readonly bool EndsSection => Token is LpToken.EndOfFile or >= LpToken.Constraints;

    /// <summary>A word that was taken for an empty section, but could have been the objective's last term.</summary>
    public (int Line, string Word)? DoubtfulKeyword { get; private set; }

    /// <summary>How many of the token's two sides touch a blank.</summary>
    public readonly int BlankSides => (At(_start - 1) <= ' ' ? 1 : 0) + (At(_end) <= ' ' ? 1 : 0);

    /// <summary>The run of words joined by hyphens, such as a-1-b, in which this name stands; nothing if it is in none.</summary>
    public readonly ReadOnlySpan<char> HyphenatedRun
    {
        get
        {
            // Enough of a run to quote it, so that a long line without blanks takes linear time.
            const int Reach = 64;
            int start = _start, end = _end;
            if (JoinsWords(start - 1) || JoinsWords(end))
            {
                while (_start - start < Reach && (IsInWord(At(start - 1)) || JoinsWords(start - 1)))
                {
                    start--;
                }

                while (end - _end < Reach && (IsInWord(At(end)) || JoinsWords(end)))
                {
                    end++;
                }
            }

            return end - start > _end - _start ? text.AsSpan(start, end - start) : default;
        }
    }

    public void Advance()
    {
        bool expectsName = Token is LpToken.Sign or LpToken.Times || IsRelation;
        SkipBlanks();
        ReadOnlySpan<char> rest = text.AsSpan(_start = _next);
        (Token, int length) = rest switch
        {
            [] => (LpToken.EndOfFile, 0),
            ['-', '>', ..] or ['<', '-', '>', ..] => throw LpFormatException.NotLinear(Line, "indicator constraints"),
            ['[' or '^', ..] => throw LpFormatException.NotLinear(Line, "quadratic terms"),
            ['+' or '-', ..] => (LpToken.Sign, 1),
            ['*', ..] => (LpToken.Times, 1),
            ['<', '=', ..] or ['=', '<', ..] => (LpToken.AtMost, 2),
            ['>', '=', ..] or ['=', '>', ..] => (LpToken.AtLeast, 2),
            ['=', '=', ..] => (LpToken.Equal, 2),
            ['<', ..] => (LpToken.AtMost, 1),
            ['>', ..] => (LpToken.AtLeast, 1),
            ['=', ..] => (LpToken.Equal, 1),
            [':', ..] => (LpToken.Label, 0),
            _ => StartsLine && !expectsName ? LineOpening(rest) : Word(rest),
        };
        _next = _end = _start + length;
        _next += Token == LpToken.Label ? rest[length..].IndexOf(':') + 1 : 0;
        _section = EndsSection ? Token : _section;
        _keywordIndent = _tokens++ == 0 ? _indent : _keywordIndent;
        _indentsStatements |= StartsLine && !EndsSection && _indent > _keywordIndent;
    }

    public static LpFormatException Ambiguous(int line, ReadOnlySpan<char> word) => new(
        line, $"{LpFormatException.Quote(word)} could be a variable or open a section; rename the variable, or indent its line");

    private static ReadOnlySpan<char> SkipSpaces(ReadOnlySpan<char> rest) => rest.TrimStart(" \t");

    private static bool IsInWord(char letter) => letter is > ' ' and not ('+' or '-' or '<' or '>' or '=' or ':' or '\\' or '*');

    private static ReadOnlySpan<char> SkipComments(ReadOnlySpan<char> rest)
    {
        while ((rest = rest.TrimStart()) is ['\\', ..])
        {
            rest = rest.IndexOf('\n') is >= 0 and int end ? rest[end..] : default;
        }

        return rest;
    }

    // A signed number and a relation, as in -5 <= x.
    private static bool OpensBound(ReadOnlySpan<char> signed)
    {
        ReadOnlySpan<char> rest = signed[1..].TrimStart();
        int length = rest.StartsWith("inf", StringComparison.OrdinalIgnoreCase) ? LpNames.Length(rest) : NumberLength(rest);
        return length > 0 && SkipComments(rest[length..]) is ['<' or '>' or '=', ..];
    }

    private readonly char At(int position) => (uint)position < (uint)text.Length ? text[position] : ' ';

    private readonly bool JoinsWords(int position) => At(position) == '-' && IsInWord(At(position - 1)) && IsInWord(At(position + 1));

    private (LpToken, int) LineOpening(ReadOnlySpan<char> rest) =>
        LpKeywords.Opening(rest) is (LpToken section, int length) && IsKeyword(section, rest[..length], rest[length..])
            ? (section, length)
            : LpNames.LabelLength(rest) is >= 0 and int label ? (LpToken.Label, label) : Word(rest);

    /// <summary>
    /// Tells a keyword from a variable of the same name. The grammar decides where it can. Where both readings are sound, a word
    /// that is indented more than the file's first is a name, and if the file indents nothing it is refused.
    /// </summary>
    private bool IsKeyword(LpToken section, ReadOnlySpan<char> word, ReadOnlySpan<char> after)
    {
        ReadOnlySpan<char> next = SkipComments(after);
        bool isIndented = _indent > _keywordIndent, endsLine = SkipSpaces(after) is [] or ['\r' or '\n' or '\\', ..];
        bool mayBeTerm = _section == LpToken.Name && (_tokens == 1 || Token is LpToken.Label or LpToken.Number);
        if (SkipSpaces(after) is [':' or '<' or '>' or '=', ..])
        {
            return false;
        }

        if (word.IndexOfAny(' ', '\t', '-') >= 0)
        {
            return true;
        }

        if (section == LpToken.End)
        {
            // Notes may follow the model, but a line that opens with a variable has the real End still to come.
            return !LpKeywords.HasLaterEnd(after) && (endsLine || next is not ['+' or '-', ..]);
        }

        if (next is ['<' or '>' or '=', ..])
        {
            return false;
        }

        if (next is ['+' or '-', ..])
        {
            return section == LpToken.Constraints
                ? _section != LpToken.Constraints && !(mayBeTerm && isIndented && !endsLine)
                : section == LpToken.Bounds && OpensBound(next);
        }

        if (_section == LpToken.Bounds && next[..LpNames.Length(next)].Equals("free", StringComparison.OrdinalIgnoreCase))
        {
            return endsLine && !draft.TryFindColumn(word, out _);
        }

        if (_section is LpToken.Integers or LpToken.Binaries && draft.TryFindColumn(word, out _))
        {
            return _indentsStatements ? !isIndented : throw Ambiguous(Line, word);
        }

        if (mayBeTerm && LpKeywords.Opening(next) is not null)
        {
            // A term is indented, and the keyword after it is not indented alike.
            DoubtfulKeyword = isIndented && At(text.Length - next.Length - _indent - 1) != '\n' ? null : (Line, word.ToString());
            return DoubtfulKeyword is not null;
        }

        return true;
    }

    private static (LpToken, int) Word(ReadOnlySpan<char> rest)
    {
        int length = LpNames.Length(rest);
        return SkipSpaces(rest[length..]) is [':', ..] ? (LpToken.Label, length)
            : rest[0] is '.' or (>= '0' and <= '9') ? (LpToken.Number, NumberLength(rest))
            : (LpToken.Name, length);
    }

    // A name may follow its coefficient directly, as in 2x or 3e, so a letter starts an exponent only if a digit comes next.
    private static int NumberLength(ReadOnlySpan<char> rest)
    {
        int length = 0;
        while (length < rest.Length && rest[length] is '.' or ',' or (>= '0' and <= '9'))
        {
            length++;
        }

        if (rest[length..] is ['e' or 'E', >= '0' and <= '9', ..] or ['e' or 'E', '+' or '-', >= '0' and <= '9', ..])
        {
            for (length += 2; length < rest.Length && char.IsAsciiDigit(rest[length]);)
            {
                length++;
            }
        }

        return length;
    }

    private void SkipBlanks()
    {
        StartsLine = _next == 0;
        int lineStart = _next;
        for (bool inComment = false; _next < text.Length && (inComment || text[_next] is <= ' ' or '\\'); _next++)
        {
            inComment = text[_next] != '\n' && (inComment || text[_next] == '\\');
            if (text[_next] == '\n' && _next + 1 < text.Length)
            {
                Line++;
                (StartsLine, lineStart) = (true, _next + 1);
            }
        }

        _indent = _next - lineStart;
    }
}
