using System.Globalization;
using NwDroEngine.Lp.Compat;
using NwDroEngine.Lp.Modeling;

namespace NwDroEngine.Lp.Formats;

/// <summary>A model as a reader collects it, with what both formats share: variables by name, numbers and integrality.</summary>
internal sealed class ModelDraft
{
    private readonly NameTable _columns = new();

    private (int Line, int Column)? _firstInteger;

    public ProgramBuilder Program { get; } = new();

    /// <summary>Reads a coefficient, small enough that any number of repeats can add up without overflow.</summary>
    public static double Coefficient(ReadOnlySpan<char> text, int line)
    {
        double value = Number(text, line);
        return Math.Abs(value) <= 1e290
            ? value
            : throw new LpFormatException(line, $"the coefficient {LpFormatException.Quote(text)} is infinite or too large");
    }

    /// <summary>Reads a number, with E or D before any exponent. It may be infinite but not NaN.</summary>
    public static double Number(ReadOnlySpan<char> text, int line)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && !double.IsNaN(value))
        {
            return value;
        }

        string spelled = text.ToString().ToUpperInvariant().Replace('D', 'E');
        spelled = spelled.EndsWith("INF", StringComparison.Ordinal) ? spelled + "INITY" : spelled;
        return double.TryParse(spelled, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && !double.IsNaN(value)
            ? value
            : throw new LpFormatException(
                line, text.IsEmpty ? "a number is missing" : $"{LpFormatException.Quote(text)} is not a number");
    }

    public bool TryFindColumn(ReadOnlySpan<char> name, out int column) => _columns.TryGetValue(name, out column);

    /// <summary>Finds a variable, or adds it with the default bounds of 0 and infinity.</summary>
    public int Column(ReadOnlySpan<char> name)
    {
        if (!TryFindColumn(name, out int column))
        {
            string key = name.ToString();
            _columns.TryAdd(key, column = Program.AddVariable(key, 0, double.PositiveInfinity));
        }

        return column;
    }

    public void MarkInteger(int column, int line) => _firstInteger ??= (line, column);

    public LinearProgram Finish(bool relax)
    {
        if (!relax && _firstInteger is (int line, int column))
        {
            string name = LpFormatException.Quote(Program.VariableNames[column]);
            throw new LpFormatException(line, $"the variable {name} is an integer, and only the model's relaxation can be solved")
            {
                HasIntegers = true,
            };
        }

        return Program.Build();
    }
}
