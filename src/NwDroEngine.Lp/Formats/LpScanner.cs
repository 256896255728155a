using System.Buffers;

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
internal struct LpScanner(string text)
{
    private static readonly SearchValues<char> NameEnds = SearchValues.Create(" \t\r\n\f\v+-<>=:\\*^");

    // Longer spellings come before the words that they start with.
    private static readonly (string Spelling, LpToken Token)[] Sections =
    [
        ("subject to", LpToken.Constraints), ("such that", LpToken.Constraints), ("lazy constraints", LpToken.Constraints),
        ("st", LpToken.Constraints), ("s.t.", LpToken.Constraints), ("st.", LpToken.Constraints),
        ("bounds", LpToken.Bounds), ("bound", LpToken.Bounds), ("general constraints", LpToken.Logical),
        ("generals", LpToken.Integers), ("general", LpToken.Integers), ("gen", LpToken.Integers),
        ("integers", LpToken.Integers), ("integer", LpToken.Integers),
        ("binaries", LpToken.Binaries), ("binary", LpToken.Binaries), ("bin", LpToken.Binaries),
        ("semi-continuous", LpToken.SemiContinuous), ("semis", LpToken.SemiContinuous), ("semi", LpToken.SemiContinuous),
        ("sos", LpToken.SpecialSets), ("pwlobj", LpToken.Logical), ("end", LpToken.End),
    ];

    private int _start, _end, _next;

    public LpToken Token { get; private set; }

    public int Line { get; private set; } = 1;

    public bool StartsLine { get; private set; }

    public readonly ReadOnlySpan<char> Text => text.AsSpan(_start, _end - _start);

    public readonly bool IsRelation => Token is LpToken.AtMost or LpToken.AtLeast or LpToken.Equal;

    public readonly bool EndsSection => Token is LpToken.EndOfFile or >= LpToken.Constraints;

    public void Advance()
    {
        bool expectsName = Token is LpToken.Sign or LpToken.Times;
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
            _ => (StartsLine && !expectsName ? Section(rest) : null) ?? Word(rest),
        };
        _next = _end = _start + length;
        _next += Token == LpToken.Label ? rest[length..].IndexOf(':') + 1 : 0;
    }

    private static ReadOnlySpan<char> SkipSpaces(ReadOnlySpan<char> rest) => rest.TrimStart(" \t");

    // A keyword is a name after all when a colon or a relation follows it.
    private static (LpToken, int)? Section(ReadOnlySpan<char> rest)
    {
        foreach ((string spelling, LpToken token) in Sections)
        {
            int length = (rest[0] | 0x20) == spelling[0] ? Match(rest, spelling) : 0;
            if (length > 0 && rest[length..] is [] or [<= ' ' or '\\', ..] &&
                SkipSpaces(rest[length..]) is not [':' or '<' or '>' or '=', ..])
            {
                return (token, length);
            }
        }

        return null;
    }

    private static int Match(ReadOnlySpan<char> rest, ReadOnlySpan<char> spelling)
    {
        ReadOnlySpan<char> left = rest;
        foreach (Range word in spelling.Split(' '))
        {
            left = SkipSpaces(left);
            if (!left.StartsWith(spelling[word], StringComparison.OrdinalIgnoreCase))
            {
                return 0;
            }

            left = left[spelling[word].Length..];
        }

        return rest.Length - left.Length;
    }

    private static (LpToken, int) Word(ReadOnlySpan<char> rest)
    {
        int length = rest.IndexOfAny(NameEnds) is >= 0 and int end ? end : rest.Length;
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
        for (bool inComment = false; _next < text.Length && (inComment || text[_next] is <= ' ' or '\\'); _next++)
        {
            inComment = text[_next] != '\n' && (inComment || text[_next] == '\\');
            if (text[_next] == '\n' && _next + 1 < text.Length)
            {
                Line++;
                StartsLine = true;
            }
        }
    }
}
