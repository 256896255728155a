using System.Globalization;
using NwDroEngine.Lp.Modeling;

namespace NwDroEngine.Lp.Formats;

/// <summary>
/// Reads the Conic Benchmark Format: optimise cᵀx + constant, with runs of x and runs of A·x + b in cones. The file's rows keep
/// their numbers. Each second-order cone of variables becomes further rows after them.
/// </summary>
internal sealed class CbfReader(string text)
{
    private const double None = double.PositiveInfinity;
    private const int NewestVersion = 4;

    // A line declares any number of variables or rows. Past this many, the rest of the file must be long enough to mention them.
    private const int AlwaysAllowed = 1_000_000;

    private readonly ProgramBuilder _program = new();
    private readonly HashSet<string> _sections = new(StringComparer.Ordinal);
    private readonly List<Cone> _variableCones = [];
    private (int Line, int Variable)? _firstInteger;

    /// <summary>The unread part of the present line, its number, and where the next line starts.</summary>
    private int _at, _end, _line, _next;

    /// <summary>Whether the first thing in the text, comments apart, is the keyword VER on a line of its own.</summary>
    public static bool Recognises(string text)
    {
        var reader = new CbfReader(text);
        return reader.TryNextLine() && reader.Word() is "VER" && reader.Word().IsEmpty;
    }

    public LinearProgram Read(bool relax)
    {
        while (TryNextLine())
        {
            ReadSection(Word().ToString());
        }

        if (Array.Find(["OBJSENSE", "VAR"], section => !_sections.Contains(section)) is { } missing)
        {
            throw new LpFormatException(0, $"the file has no {missing} section");
        }

        if (!relax && _firstInteger is (int line, int variable))
        {
            throw new LpFormatException(line, $"variable {variable} is an integer, and only the model's relaxation can be solved")
            {
                HasIntegers = true,
            };
        }

        foreach (Cone cone in _variableCones)
        {
            for (int k = 0, first = _program.AddCone(cone.Kind, new double[cone.RowCount], name: null); k < cone.RowCount; k++)
            {
                _program.Add(first + k, cone.FirstRow + k, 1);
            }
        }

        return _program.Build();
    }

    private void ReadSection(string keyword)
    {
        Action read = keyword switch
        {
            "VER" => ReadVersion,
            "OBJSENSE" => ReadSense,
            "VAR" => () => ReadCones(ofRows: false),
            "CON" => () => ReadCones(ofRows: true),
            "INT" => () => ReadList(() => MarkInteger(Variable())),
            "OBJACOORD" => () => ReadList(ReadCost),
            "OBJBCOORD" => () => _program.ObjectiveConstant = Coefficient(),
            "ACOORD" => () => ReadList(ReadEntry),
            "BCOORD" => ReadConstants,
            "PSDVAR" or "PSDCON" or "OBJFCOORD" or "FCOORD" or "HCOORD" or "DCOORD" => throw Unsupported("semidefinite cones"),
            "POWCONES" or "POW*CONES" => throw Unsupported("power cones"),
            "CHANGE" => throw Fault("the file holds a sequence of models (CHANGE); give one model in each file"),
            _ => throw Fault(
                $"{LpFormatException.Quote(keyword)} is not a CBF keyword; the count of the section before may be too small"),
        };
        if (!_sections.Add(keyword))
        {
            throw Fault($"the section {keyword} appears twice");
        }

        NextLine();
        read();
    }

    private void ReadVersion()
    {
        if (Count() is (< 1 or > NewestVersion) and var version)
        {
            throw Fault($"CBF version {version} is not known; versions 1 to {NewestVersion} are");
        }
    }

    private void ReadSense() => _program.Sense = Word() switch
    {
        "MIN" => ObjectiveSense.Minimize,
        "MAX" => ObjectiveSense.Maximize,
        var other => throw Fault($"the sense must be MIN or MAX, not {LpFormatException.Quote(other)}"),
    };

    private void ReadCones(bool ofRows)
    {
        (int total, int declaredAt, string things) = (Count(), _line, ofRows ? "rows" : "variables");
        if (total > Math.Max(AlwaysAllowed, text.Length))
        {
            throw Fault($"{total} {things} are more than a file of this size can describe");
        }

        int used = 0;
        for (int left = Count(); left > 0; left--)
        {
            NextLine();
            (double lower, double upper, ConeKind? kind) = Domain(Word());
            var run = new Cone(kind ?? ConeKind.SecondOrder, used, Count());
            if (run.RowCount > total - used || (kind is not null && run.RowCount < run.Heads))
            {
                throw Fault(run.RowCount > total - used
                    ? $"the cones hold more than the {total} {things} declared"
                    : "the cone has too few members");
            }

            for (; used < run.End; used++)
            {
                _ = ofRows ? _program.AddRow(null, lower, upper) : _program.AddVariable(null, kind is null ? lower : -None, upper);
            }

            if (kind is not null)
            {
                (ofRows ? _program.Cones : _variableCones).Add(run);
            }
        }

        if (used < total)
        {
            throw new LpFormatException(declaredAt, $"{total} {things} are declared, but the cones hold {used}");
        }
    }

    private (double Lower, double Upper, ConeKind? Kind) Domain(ReadOnlySpan<char> name) => name switch
    {
        "F" => (-None, None, null),
        "L+" => (0, None, null),
        "L-" => (-None, 0, null),
        "L=" => (0, 0, null),
        "Q" => (0, None, ConeKind.SecondOrder),
        "QR" => (0, None, ConeKind.Rotated),
        "EXP" or "EXP*" => throw Unsupported("exponential cones"),
        ['@', ..] => throw Unsupported("power cones"),
        _ => throw Unsupported($"a cone of type {LpFormatException.Quote(name)}"),
    };

    /// <summary>Reads a count and that many lines. Each gives a key, which no other line of the section may repeat.</summary>
    private void ReadList(Func<long> readItem)
    {
        HashSet<long> seen = [];
        for (int left = Count(); left > 0; left--)
        {
            NextLine();
            if (!seen.Add(readItem()))
            {
                throw Fault("this position has been given before");
            }
        }
    }

    private long MarkInteger(int variable)
    {
        _firstInteger ??= (_line, variable);
        return variable;
    }

    private long ReadCost()
    {
        int j = Variable();
        _program.Costs[j] = Coefficient();
        return j;
    }

    private long ReadEntry()
    {
        (int i, int j) = (Row(), Variable());
        _program.Add(i, j, Coefficient());
        return ((long)i * _program.Costs.Count) + j;
    }

    private void ReadConstants()
    {
        var isInCone = new bool[_program.RowLower.Count];
        _program.Cones.ForEach(cone => cone.Of(isInCone).Fill(true));
        ReadList(() =>
        {
            (int i, double bound) = (Row(), LinearProgram.AsBound(0 - Coefficient()));
            _program.RowLower[i] = double.IsFinite(_program.RowLower[i]) ? bound : -None;
            _program.RowUpper[i] = double.IsFinite(_program.RowUpper[i]) ? bound : None;
            return double.IsFinite(bound) || !isInCone[i] ? i : throw Fault("a constant in a cone must be under 1e20 in size");
        });
    }

    private int Row() => Index(_program.RowLower.Count, "row", "CON");

    private int Variable() => Index(_program.Costs.Count, "variable", "VAR");

    private int Index(int count, string thing, string section) =>
        Count() is var index && index < count
            ? index
            : throw Fault($"there is no {thing} {index}: {section} has declared {count}, counted from 0");

    private double Coefficient() => ModelDraft.Coefficient(Word(), _line);

    private int Count()
    {
        ReadOnlySpan<char> word = Word();
        return int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int count)
            ? count
            : throw Fault(word.IsEmpty ? "a whole number is missing" : $"{LpFormatException.Quote(word)} is not a count or an index");
    }

    private ReadOnlySpan<char> Word()
    {
        SkipSpace();
        int start = _at;
        while (_at < _end && text[_at] > ' ')
        {
            _at++;
        }

        return text.AsSpan(start, _at - start);
    }

    private void SkipSpace()
    {
        while (_at < _end && text[_at] <= ' ')
        {
            _at++;
        }
    }

    private void NextLine()
    {
        if (!TryNextLine())
        {
            throw Fault("the file ends inside a section, so it may have been cut short");
        }
    }

    /// <summary>Moves to the next line that is neither blank nor a comment. The present one must be used up.</summary>
    private bool TryNextLine()
    {
        if (Word() is { IsEmpty: false } extra)
        {
            throw Fault($"{LpFormatException.Quote(extra)} is one item too many on this line");
        }

        while (_next < text.Length)
        {
            int lineEnd = text.IndexOf('\n', _next);
            (_at, _end) = (_next, lineEnd < 0 ? text.Length : lineEnd);
            (_next, _line) = (_end + 1, _line + 1);
            SkipSpace();
            if (_at < _end && text[_at] != '#')
            {
                return true;
            }
        }

        return false;
    }

    private LpFormatException Fault(string cause) => new(_line, cause);

    private LpFormatException Unsupported(string things) =>
        Fault($"the model has {things}, and only linear, second-order (Q) and rotated (QR) cones can be solved");
}
