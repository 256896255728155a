using System.Globalization;

namespace NwDroEngine.Lp.Formats;

/// <summary>
/// Writes free MPS. Fields start at the fixed columns, so a model with short names and numbers suits either kind of reader.
/// </summary>
internal sealed class MpsWriter(LinearProgram program, TextWriter writer)
{
    private const double Infinite = 1e30;

    // The objective's name comes last, so that it is the one to give way in a clash.
    private readonly string[] _rows = Writable([.. program.RowNames, "COST"]), _columns = Writable(program.VariableNames);

    public void Write()
    {
        (char Type, double Side, double Range)[] rows = [.. Enumerable.Range(0, program.RowCount).Select(Describe)];
        writer.Write($"NAME          {string.Concat(program.Name.Select(c => char.IsControl(c) ? ' ' : c))}".TrimEnd() + "\n");
        writer.Write(program.Sense == ObjectiveSense.Maximize ? "OBJSENSE\n    MAX\n" : "");
        writer.Write($"ROWS\n N  {_rows[^1]}\n");
        for (int i = 0; i < rows.Length; i++)
        {
            writer.Write($" {rows[i].Type}  {_rows[i]}\n");
        }

        WriteColumns();
        WriteVector("RHS", [.. rows.Select(row => row.Side), -program.ObjectiveConstant]);
        if (Array.Exists(rows, row => row.Range != 0))
        {
            WriteVector("RANGES", [.. rows.Select(row => row.Range)]);
        }

        writer.Write("BOUNDS\n");
        for (int j = 0; j < _columns.Length; j++)
        {
            WriteBounds(_columns[j], program.Lower[j], program.Upper[j]);
        }

        writer.Write("ENDATA\n");
    }

    private static string[] Writable(IReadOnlyList<string> names)
    {
        static string Clean(string name) => name.Length == 0 ? "_" : string.Concat(
            name.Select((c, at) => char.IsWhiteSpace(c) || char.IsControl(c) || (at == 0 && c is '$' or '\'' or '"') ? '_' : c));

        string[] cleaned = [.. names.Select(Clean)];
        HashSet<string> taken = new(StringComparer.Ordinal);

        // Names that were already fit keep their spelling, so they claim it first.
        foreach (int i in Enumerable.Range(0, cleaned.Length).OrderBy(i => cleaned[i] != names[i]).ToArray())
        {
            while (!taken.Add(cleaned[i]))
            {
                cleaned[i] += "_" + i.ToString(CultureInfo.InvariantCulture);
            }
        }

        return cleaned;
    }

    private (char Type, double Side, double Range) Describe(int row)
    {
        double lower = LinearProgram.AsBound(program.RowLower[row]), upper = LinearProgram.AsBound(program.RowUpper[row]);
        if (lower > upper)
        {
            throw new ArgumentException($"The bounds of row {program.RowNames[row]} cross, which MPS cannot express.");
        }

        // A range is a difference, so the far end can come back rounded. Starting from the smaller end keeps that to its last digit.
        return lower == upper ? ('E', lower, 0)
            : double.IsInfinity(lower) ? ('L', upper, 0)
            : double.IsInfinity(upper) ? ('G', lower, 0)
            : Math.Abs(lower) <= Math.Abs(upper) ? ('G', lower, upper - lower) : ('L', upper, upper - lower);
    }

    private void WriteColumns()
    {
        writer.Write("COLUMNS\n");
        SparseMatrix matrix = program.Matrix;
        for (int j = 0; j < _columns.Length; j++)
        {
            if (program.Objective[j] != 0 || matrix.CountOf(j) == 0)
            {
                WriteCard("", _columns[j], _rows[^1], program.Objective[j]);
            }

            for (int k = matrix.Starts[j]; k < matrix.Starts[j + 1]; k++)
            {
                WriteCard("", _columns[j], _rows[matrix.Indices[k]], matrix.Entries[k]);
            }
        }
    }

    private void WriteVector(string section, double[] values)
    {
        writer.Write(section + "\n");
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] != 0)
            {
                WriteCard("", section, _rows[i], values[i]);
            }
        }
    }

    private void WriteBounds(string column, double lower, double upper)
    {
        if (lower == upper)
        {
            WriteCard("FX", "BOUND", column, lower);
            return;
        }

        if (double.IsNegativeInfinity(lower))
        {
            writer.Write($" {(double.IsPositiveInfinity(upper) ? "FR" : "MI")} BOUND     {column}\n");
        }
        else if (lower != 0 || upper < 0)
        {
            WriteCard("LO", "BOUND", column, lower);
        }

        if (!double.IsPositiveInfinity(upper))
        {
            WriteCard("UP", "BOUND", column, upper);
        }
    }

    private void WriteCard(string code, string owner, string name, double value)
    {
        value = double.IsFinite(value) ? value : Math.CopySign(Infinite, value);
        writer.Write(string.Create(CultureInfo.InvariantCulture, $" {code,-2} {owner,-8}  {name,-8}  {value}\n"));
    }
}
