using System.Globalization;
using NwDroEngine.Lp.Modeling;
using static NwDroEngine.Lp.LpFormatException;

namespace NwDroEngine.Lp.Formats;

/// <summary>Reads the CPLEX LP format by recursive descent.</summary>
internal sealed class LpReader
{
    private readonly ModelDraft _draft = new();
    private readonly List<int> _binaries = [];
    private readonly LpNames _names = new();
    private LpScanner _scanner;

    public LpReader(string text) => _scanner = new LpScanner(text, _draft);

    private ProgramBuilder Program => _draft.Program;

    /// <summary>Whether the text opens as this format does, with a backslash comment or the sense of the objective.</summary>
    public static bool Recognises(string text)
    {
        ReadOnlySpan<char> start = text.AsSpan().TrimStart();
        int letters = 0;
        while (letters < start.Length && char.IsAsciiLetter(start[letters]))
        {
            letters++;
        }

        return start.StartsWith('\\') || SenseNamed(start[..letters]) is not null;
    }

    /// <summary>
    /// Refuses lp_solve's format, whose files are also called .lp. It has C's comments, a colon after the sense, and a semicolon
    /// after each statement.
    /// </summary>
    public static void RefuseLpSolve(string text)
    {
        ReadOnlySpan<char> start = text.AsSpan().TrimStart();
        int colon = start[..Math.Min(start.Length, "maximise  :".Length)].IndexOf(':'), semicolon = start.IndexOf(';');
        bool opensSo = start is ['/', '*' or '/', ..] || (colon > 0 && SenseNamed(start[..colon].TrimEnd()) is not null);
        if (opensSo && semicolon >= 0 && (start[0] == '/' || start[(semicolon + 1)..] is [] or [<= ' ' or '/', ..]))
        {
            throw new LpFormatException(
                1 + text.AsSpan(0, text.Length - start.Length).Count('\n'),
                "this is lp_solve's LP format, not CPLEX's; convert it with lp_solve -parse model.lp -wfmps model.mps");
        }
    }

    public static ObjectiveSense? SenseNamed(ReadOnlySpan<char> word) => word.ToString().ToUpperInvariant() switch
    {
        "MIN" or "MINIMIZE" or "MINIMISE" or "MINIMUM" => ObjectiveSense.Minimize,
        "MAX" or "MAXIMIZE" or "MAXIMISE" or "MAXIMUM" => ObjectiveSense.Maximize,
        _ => null,
    };

    public ModelDraft Read()
    {
        ReadObjective();
        while (_scanner.Token != LpToken.End)
        {
            LpToken section = _scanner.Token != LpToken.EndOfFile ? _scanner.Token : throw Error("the file ends before End");
            for (_scanner.Advance(); !_scanner.EndsSection;)
            {
                ReadStatement(section);
            }
        }

        foreach (int column in _binaries)
        {
            (Program.Lower[column], Program.Upper[column]) = (Math.Max(Program.Lower[column], 0), Math.Min(Program.Upper[column], 1));
        }

        if (_scanner.DoubtfulKeyword is (int line, string word) && _draft.TryFindColumn(word, out _))
        {
            throw LpScanner.Ambiguous(line, word);
        }

        _names.Check(_draft);
        NameRows();
        return _draft;
    }

    private static bool IsWord(in LpScanner scanner, string word) =>
        scanner.Token == LpToken.Name && scanner.Text.Equals(word, StringComparison.OrdinalIgnoreCase);

    private static bool IsNumber(in LpScanner scanner) =>
        scanner.Token == LpToken.Number || IsWord(scanner, "inf") || IsWord(scanner, "infinity") || IsWord(scanner, "nan");

    private static LpToken Mirror(LpToken relation) =>
        relation == LpToken.AtMost ? LpToken.AtLeast : relation == LpToken.AtLeast ? LpToken.AtMost : relation;

    private static void Limit(LpToken relation, double value, List<double> lower, List<double> upper, int index)
    {
        lower[index] = relation == LpToken.AtMost ? lower[index] : value;
        upper[index] = relation == LpToken.AtLeast ? upper[index] : value;
    }

    private LpFormatException Error(string cause) => new(_scanner.Line, cause);

    private LpFormatException Expected(string thing) =>
        Error($"expected {thing} but found {(_scanner.Token == LpToken.EndOfFile ? "the end of the file" : Quote(_scanner.Text))}");

    private void ReadObjective()
    {
        _scanner.Advance();
        Program.Sense = SenseNamed(_scanner.Text) ?? throw Expected("Minimize or Maximize");
        _scanner.Advance();
        if (_scanner.Token == LpToken.Label)
        {
            _scanner.Advance();
        }

        Program.ObjectiveConstant = ReadExpression(row: null);
        if (!_scanner.EndsSection)
        {
            throw Expected("+, - or Subject To");
        }
    }

    private void ReadStatement(LpToken section)
    {
        switch (section)
        {
            case LpToken.Constraints:
                ReadConstraint();
                break;
            case LpToken.Bounds:
                ReadBound();
                break;
            case LpToken.Integers or LpToken.Binaries:
                int line = _scanner.Line, column = ReadVariable();
                _draft.MarkInteger(column, line);
                _binaries.AddRange(section == LpToken.Binaries ? [column] : []);
                break;
            default:
                throw NotLinear(_scanner.Line, section switch
                {
                    LpToken.SemiContinuous => "semi-continuous variables",
                    LpToken.SpecialSets => "special ordered sets",
                    _ => "general constraints",
                });
        }
    }

    // [label:] [number relation] expression relation number
    private void ReadConstraint()
    {
        string name = _scanner.Token == LpToken.Label ? _scanner.Text.ToString() : "";
        if (_scanner.Token == LpToken.Label)
        {
            _scanner.Advance();
        }

        int row = Program.AddRow(name, double.NegativeInfinity, double.PositiveInfinity);
        (double Value, LpToken Relation)? left = OpensRange() ? (ReadLimit(), ReadRelation()) : null;
        double constant = ReadExpression(row);
        if (left is (double value, LpToken mirrored))
        {
            RequireRange(mirrored);
            Limit(Mirror(mirrored), value - constant, Program.RowLower, Program.RowUpper, row);
        }

        LpToken relation = ReadRelation();
        Limit(relation, ReadLimit() - constant, Program.RowLower, Program.RowUpper, row);
        if (!_scanner.StartsLine && !_scanner.EndsSection && _scanner.Token != LpToken.Label)
        {
            throw Error($"the right-hand side must be a single number, but {Quote(_scanner.Text)} follows it");
        }
    }

    // Whether a number and a relation come next, and then more than the lone number of a constraint such as 0 >= -1.
    private bool OpensRange()
    {
        LpScanner ahead = _scanner;
        if (!SkipsNumber(ref ahead) || !ahead.IsRelation)
        {
            return false;
        }

        ahead.Advance();
        return !SkipsNumber(ref ahead) || !(ahead.StartsLine || ahead.EndsSection);
    }

    private static bool SkipsNumber(ref LpScanner ahead)
    {
        while (ahead.Token == LpToken.Sign)
        {
            ahead.Advance();
        }

        bool isNumber = IsNumber(ahead);
        ahead.Advance();
        return isNumber;
    }

    private void RequireRange(LpToken first)
    {
        if (_scanner.Token != first || first == LpToken.Equal)
        {
            throw Error("a number on the left must open a range, with <= on both sides or >= on both sides");
        }
    }

    // [number relation] name [relation number], or name free
    private void ReadBound()
    {
        (double Value, LpToken Relation)? left = _scanner.Token == LpToken.Sign || IsNumber(_scanner)
            ? (ReadLimit(), ReadRelation())
            : null;
        int column = ReadVariable();
        if (left is (double value, LpToken mirrored))
        {
            Limit(Mirror(mirrored), value, Program.Lower, Program.Upper, column);
            if (!_scanner.IsRelation)
            {
                return;
            }

            RequireRange(mirrored);
        }

        if (IsWord(_scanner, "free"))
        {
            (Program.Lower[column], Program.Upper[column]) = (double.NegativeInfinity, double.PositiveInfinity);
            _scanner.Advance();
            return;
        }

        LpToken relation = ReadRelation();
        Limit(relation, ReadLimit(), Program.Lower, Program.Upper, column);
    }

    /// <summary>Adds the terms to a row, or to the objective, and returns the sum of the constants among them.</summary>
    private double ReadExpression(int? row)
    {
        double constant = 0;
        for (bool isFirst = true; _scanner.Token == LpToken.Sign || (isFirst && _scanner.Token is LpToken.Name or LpToken.Number);
            isFirst = false)
        {
            if (!isFirst)
            {
                _names.HasSpacedSigns |= _scanner.BlankSides == 2;
                _names.HasTightPlus |= _scanner.BlankSides == 0 && _scanner.Text[0] == '+';
            }

            double coefficient = ReadSign();
            if (IsNumber(_scanner))
            {
                coefficient *= ModelDraft.Coefficient(_scanner.Text, _scanner.Line);
                _scanner.Advance();
                if (_scanner.Token == LpToken.Times)
                {
                    _scanner.Advance();
                }
                else if (_scanner.Token != LpToken.Name)
                {
                    constant += coefficient;
                    continue;
                }
            }

            int column = ReadVariable();
            if (row is { } index)
            {
                Program.Add(index, column, coefficient);
            }
            else
            {
                Program.Costs[column] += coefficient;
            }
        }

        return constant;
    }

    private int ReadVariable()
    {
        int column = _scanner.Token == LpToken.Name ? _draft.Column(_scanner.Text) : throw Expected("a variable");
        _names.Note(column, _scanner.Text, _scanner.HyphenatedRun, _scanner.Line);
        _scanner.Advance();
        return _scanner.Token != LpToken.Times
            ? column
            : throw NotLinear(_scanner.Line, "a product that does not start with a number");
    }

    private double ReadSign()
    {
        double sign = 1;
        for (; _scanner.Token == LpToken.Sign; _scanner.Advance())
        {
            sign = _scanner.Text[0] == '-' ? -sign : sign;
        }

        return sign;
    }

    private double ReadLimit()
    {
        double value =
            ReadSign() * (IsNumber(_scanner) ? ModelDraft.Number(_scanner.Text, _scanner.Line) : throw Expected("a number"));
        _scanner.Advance();
        return LinearProgram.AsBound(value);
    }

    private LpToken ReadRelation()
    {
        LpToken relation = _scanner.IsRelation ? _scanner.Token : throw Expected("<=, >= or =");
        _scanner.Advance();
        return relation;
    }

    /// <summary>Names a row without a label after its position, and gives each repeat of a label that position as a suffix.</summary>
    private void NameRows()
    {
        List<string> names = Program.RowNames;
        HashSet<string> taken = new(names, StringComparer.Ordinal), seen = new(StringComparer.Ordinal) { "" };
        for (int i = 0; i < names.Count; i++)
        {
            if (!seen.Add(names[i]))
            {
                names[i] += (names[i].Length == 0 ? "c" : "_") + (i + 1).ToString(CultureInfo.InvariantCulture);
                while (!taken.Add(names[i]))
                {
                    names[i] += "_";
                }
            }
        }
    }
}
