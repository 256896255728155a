using NwDroEngine.Lp.Compat;
using NwDroEngine.Lp.Modeling;
using static NwDroEngine.Lp.Formats.MpsTerms;
using static NwDroEngine.Lp.LpFormatException;

namespace NwDroEngine.Lp.Formats;

/// <summary>Reads MPS in one pass, in either the fixed or the free layout.</summary>
internal sealed class MpsReader(bool isFixed)
{
    private const int Objective = -1, Ignored = -2;

    private readonly ModelDraft _draft = new();
    private readonly NameTable _rows = new();
    private readonly List<char> _rowTypes = [];
    private readonly MpsVector _rightSides = new(), _ranges = new(), _bounds = new();
    private readonly HashSet<int> _markedIntegers = [];

    // For the objective and then each row, the last column with an entry there: enough to catch a repeat within a run of cards.
    private readonly List<int> _lastColumn = [-1];

    // Every entry so far, kept only once a column has come back after another.
    private HashSet<(int Row, int Column)>? _entries;
    private MpsSection _section;
    private (string Name, int Line)? _objectiveName;
    private int _line, _column = -1;
    private bool _hasObjective, _hasRows, _inIntegerBlock;

    private ProgramBuilder Program => _draft.Program;

    private MpsVector RowValues => _section == MpsSection.Ranges ? _ranges : _rightSides;

    /// <summary>
    /// Tries the fixed layout first, as only it gives blank fields and names with spaces their meaning; a free file breaks its
    /// columns. If both fail, the reading that got further knows the real fault.
    /// </summary>
    public static ModelDraft Read(string text)
    {
        MpsReader fixedReader = new(isFixed: true), freeReader = new(isFixed: false);
        try
        {
            return fixedReader.ReadLines(text);
        }
        catch (LpFormatException asFixed)
        {
            try
            {
                return freeReader.ReadLines(text);
            }
            catch (LpFormatException) when (freeReader._line < fixedReader._line)
            {
                throw asFixed;
            }
        }
    }

    public bool IsDeclared(ReadOnlySpan<char> name) => _rows.ContainsKey(name) || _draft.TryFindColumn(name, out _);

    public LpFormatException Error(string cause) => new(_line, cause);

    private ModelDraft ReadLines(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty)
        {
            int end = text.IndexOf('\n');
            ReadOnlySpan<char> line = (end < 0 ? text : text[..end]).TrimEnd();
            text = end < 0 ? default : text[(end + 1)..];
            _line++;
            bool isComment = line is [] or ['*', ..] || line.TrimStart() is ['$'] or ['$', ' ', ..];
            if (isComment)
            {
                ReadComment(line);
            }
            else if (!ReadHeader(line) && _section != MpsSection.End)
            {
                ReadData(line);
            }
        }

        return _section == MpsSection.End ? Finish()
            : throw Error(_section == MpsSection.None ? "the file holds no model" : "the file ends before ENDATA");
    }

    // PuLP gives the sense only as *SENSE:Maximize, above the rows. An OBJSENSE section overrules it.
    private void ReadComment(ReadOnlySpan<char> line)
    {
        if (_section is MpsSection.None or MpsSection.Name && line.TrimStart("* ") is var note &&
            note.StartsWith("SENSE:", StringComparison.OrdinalIgnoreCase))
        {
            Program.Sense = LpReader.SenseNamed(note["SENSE:".Length..].Trim()) ?? Program.Sense;
        }
    }

    private bool ReadHeader(ReadOnlySpan<char> line)
    {
        bool isIndented = line[0] <= ' ';
        if (isIndented && _section != MpsSection.None && (isFixed || line.TrimStart().ContainsAny(' ', '\t')))
        {
            return false;
        }

        MpsSection section = SectionNamed(MpsCard.NextWord(ref line));
        line = line.Trim();

        // A free file may start its cards in the first column, where a set is often called RHS and a variable may be.
        ReadOnlySpan<char> rest = line;
        bool isEntry = _section != MpsSection.End && _rows.ContainsKey(MpsCard.NextWord(ref rest)) && !rest.IsEmpty;
        if (section == MpsSection.None || isEntry || (section == _section && !line.IsEmpty && section != MpsSection.Quadratic))
        {
            return false;
        }

        // Some writers append the quadratic part after ENDATA, so the rest of the file is searched for it.
        if (_section == MpsSection.End)
        {
            return section == MpsSection.Quadratic ? throw NotLinear(_line, "quadratic terms") : true;
        }

        _section = section;
        _hasRows |= section == MpsSection.Rows;
        if (section == MpsSection.Name)
        {
            Program.Name = line.ToString();
        }
        else if (section is MpsSection.Sense or MpsSection.ObjectiveName && !line.IsEmpty)
        {
            ReadData(line);
        }

        return true;
    }

    private void ReadData(ReadOnlySpan<char> line)
    {
        switch (_section)
        {
            case MpsSection.None or MpsSection.Name:
                throw Error($"expected ROWS (MPS format), or Minimize or Maximize (LP format), but found {Quote(line.Trim())}");
            case MpsSection.Sense:
                Program.Sense = LpReader.SenseNamed(MpsCard.NextWord(ref line)) ?? throw Error("OBJSENSE must be MIN or MAX");
                break;
            case MpsSection.ObjectiveName:
                _objectiveName = _hasRows ? throw Error("OBJNAME must come before ROWS") : (line.Trim().ToString(), _line);
                break;
            case MpsSection.Quadratic:
                throw NotLinear(_line, "quadratic terms");
            case MpsSection.SpecialSets:
                throw NotLinear(_line, "special ordered sets");
            case MpsSection.Logical:
                throw NotLinear(_line, "indicator or general constraints");
            case var _ when line[0] > ' ' && !line.ContainsAny(' ', '\t'):
                throw Error($"the section {Quote(line)} is unknown");
            default:
                ReadCard(isFixed ? MpsCard.Fixed(line, this) : MpsCard.Free(line, _section, this));
                break;
        }
    }

    private void ReadCard(in MpsCard card)
    {
        if (_section == MpsSection.Rows)
        {
            ReadRow(card);
        }
        else if (_section == MpsSection.Bounds)
        {
            ReadBound(card);
        }
        else if (_section == MpsSection.Columns && card.Name is "'MARKER'" or "\"MARKER\"")
        {
            ReadMarker((card.Value.IsEmpty ? card.SecondName : card.Value).Trim("'\""));
        }
        else if (!card.Code.IsEmpty)
        {
            throw Error($"{Quote(card.Code)} is out of place");
        }
        else
        {
            SelectOwner(card.Owner);
            ReadEntry(card.Name, card.Value);
            if (!card.SecondName.IsEmpty || !card.SecondValue.IsEmpty)
            {
                ReadEntry(card.SecondName, card.SecondValue);
            }
        }
    }

    private void ReadRow(in MpsCard card)
    {
        char type = card.Code is [char letter] ? char.ToUpperInvariant(letter) : '?';
        if (type is not ('N' or 'L' or 'G' or 'E'))
        {
            throw Error($"the row type {Quote(card.Code)} is not N, L, G or E");
        }

        if (card.Owner.IsEmpty || !card.Name.IsEmpty || !card.Value.IsEmpty)
        {
            throw Error("a row needs a type and one name");
        }

        string name = card.Owner.ToString();
        bool isObjective = type == 'N' && !_hasObjective && (_objectiveName is null || _objectiveName.Value.Name == name);
        if (!_rows.TryAdd(name, isObjective ? Objective : type == 'N' ? Ignored : _rowTypes.Count))
        {
            throw Error($"the row {Quote(name)} is declared twice");
        }

        _hasObjective |= isObjective;
        if (type != 'N')
        {
            Program.AddRow(name, 0, 0);
            _rowTypes.Add(type);
            _lastColumn.Add(-1);
        }
    }

    private void ReadMarker(ReadOnlySpan<char> kind) => _inIntegerBlock = Upper(kind) switch
    {
        "INTORG" => true,
        "INTEND" => false,
        "SOSORG" or "SOSEND" => throw NotLinear(_line, "special ordered sets"),
        _ => throw Error($"the marker {Quote(kind)} is not INTORG or INTEND"),
    };

    private void SelectOwner(ReadOnlySpan<char> owner)
    {
        if (_section != MpsSection.Columns)
        {
            RowValues.Select(owner);
        }
        else if (owner.IsEmpty && _column < 0)
        {
            throw Error("the first column has no name");
        }
        else if (!owner.IsEmpty && (_column < 0 || !owner.SequenceEqual(Program.VariableNames[_column])))
        {
            int known = Program.Costs.Count;
            _column = _draft.Column(owner);
            if (_column < known)
            {
                _entries ??= [.. Program.EntryRows.Zip(Program.EntryColumns),
                    .. Enumerable.Range(0, known).Where(j => Program.Costs[j] != 0).Select(j => (Objective, j))];
            }

            if (_inIntegerBlock)
            {
                _markedIntegers.Add(_column);
                _draft.MarkInteger(_column, _line);
            }
        }
    }

    private void ReadEntry(ReadOnlySpan<char> name, ReadOnlySpan<char> text)
    {
        if (!_rows.TryGetValue(name, out int row))
        {
            throw Error(name.IsEmpty ? "a row name is missing" : $"the row {Quote(name)} is not declared in ROWS");
        }

        double value = _section == MpsSection.Columns || row == Objective
            ? ModelDraft.Coefficient(text, _line)
            : ModelDraft.Number(text, _line);
        if (row == Ignored)
        {
            return;
        }

        if (!(_section == MpsSection.Columns ? AddCoefficient(row, value) : RowValues.Set(row, value)))
        {
            throw Error($"the row {Quote(name)} is given a second value");
        }
    }

    private bool AddCoefficient(int row, double value)
    {
        if (row == Objective)
        {
            Program.Costs[_column] = value;
        }
        else
        {
            Program.Add(row, _column, value);
        }

        bool isNew = _entries?.Add((row, _column)) ?? _lastColumn[row + 1] != _column;
        _lastColumn[row + 1] = _column;
        return isNew;
    }

    private void ReadBound(in MpsCard card)
    {
        string type = Upper(card.Code);
        double value = type is "LO" or "LI" or "UP" or "UI" or "FX" ? LinearProgram.AsBound(ModelDraft.Number(card.Value, _line)) : 0;
        (double? lower, double? upper) = type switch
        {
            "LO" or "LI" => (value, null),
            "UP" or "UI" => (null, value),
            "FX" => (value, value),
            "FR" => (double.NegativeInfinity, double.PositiveInfinity),
            "MI" => (double.NegativeInfinity, null),
            "PL" => (null, double.PositiveInfinity),
            "BV" => ((double?)0, (double?)1),
            "SC" or "SI" => throw NotLinear(_line, "semi-continuous variables"),
            _ => throw Error($"the bound type {Quote(card.Code)} is unknown"),
        };
        if (!_draft.TryFindColumn(card.Name, out int column))
        {
            throw Error(card.Name.IsEmpty ? "a column name is missing" : $"the column {Quote(card.Name)} is not declared in COLUMNS");
        }

        if (!card.SecondName.IsEmpty || !card.SecondValue.IsEmpty)
        {
            throw Error("a bound has one column and at most one value");
        }

        if (type is "LI" or "UI" or "BV")
        {
            _draft.MarkInteger(column, _line);
        }

        _bounds.Select(card.Owner);
        _bounds.Set(2 * column, lower);
        _bounds.Set(2 * column + 1, upper);
    }

    private ModelDraft Finish()
    {
        if (!_hasRows)
        {
            throw Error("the file has no ROWS section");
        }

        if (_objectiveName is (string name, int line) && !_hasObjective)
        {
            throw new LpFormatException(line, $"OBJNAME gives {Quote(name)}, which is not an N row");
        }

        Program.ObjectiveConstant = 0 - (_rightSides[Objective] ?? 0);
        for (int i = 0; i < _rowTypes.Count; i++)
        {
            (Program.RowLower[i], Program.RowUpper[i]) =
                RowBounds(_rowTypes[i], LinearProgram.AsBound(_rightSides[i] ?? 0), _ranges[i]);
        }

        // Two old conventions: a negative upper bound alone removes the lower one, and a marked integer with no bound is binary.
        for (int j = 0; j < Program.Costs.Count; j++)
        {
            (double? lower, double? upper) = (_bounds[2 * j], _bounds[2 * j + 1]);
            Program.Lower[j] = lower ?? (upper < 0 ? double.NegativeInfinity : 0);
            Program.Upper[j] = upper ?? (lower is null && _markedIntegers.Contains(j) ? 1 : double.PositiveInfinity);
        }

        return _draft;
    }
}
