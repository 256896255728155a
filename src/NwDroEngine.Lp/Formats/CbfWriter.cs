using System.Globalization;

namespace NwDroEngine.Lp.Formats;

/// <summary>
/// Writes the Conic Benchmark Format. Variables and rows keep their numbers. The format has no bounds but zero, so other bounds
/// and the second side of each range become further rows. It has no names either, so those go in comments.
/// </summary>
internal sealed class CbfWriter(LinearProgram program, TextWriter writer)
{
    // The format allows 512 bytes in a line.
    private const int LongestName = 120;

    // Stands for a bound at the wrong infinity, which no value meets.
    private const double Infinite = 1e30;

    /// <summary>The domain and constant of each row to write, with the row of the program that it copies or ~its variable.</summary>
    private readonly List<(string Domain, double Bound, int Source)> _rows = [];

    public void Write()
    {
        List<(string, double, int)> further = [];
        for (int i = 0; i < program.RowCount; i++)
        {
            (string Domain, double Bound)[] sides = Sides(program.RowLowers[i], program.RowUppers[i]);
            _rows.Add(sides.Length == 0 ? ("F", 0, i) : (sides[0].Domain, sides[0].Bound, i));
            further.AddRange(sides.Skip(1).Select(side => (side.Domain, side.Bound, i)));
        }

        string[] domains = new string[program.VariableCount];
        for (int j = 0; j < domains.Length; j++)
        {
            (string Domain, double Bound)[] sides = Sides(program.Lowers[j], program.Uppers[j]);
            domains[j] = Array.Find(sides, side => side.Bound == 0).Domain ?? "F";
            further.AddRange(sides.Where(side => side.Bound != 0).Select(side => (side.Domain, side.Bound, ~j)));
        }

        _rows.AddRange(further);
        WriteNames("variable", "x", program.VariableNames);
        WriteNames("row", "r", program.RowNames);
        writer.Write($"VER\n1\n\nOBJSENSE\n{(program.Sense == ObjectiveSense.Maximize ? "MAX" : "MIN")}\n");
        WriteDomains("VAR", domains, []);
        WriteDomains("CON", [.. _rows.Select(row => row.Domain)], program.Cones);
        WriteList("OBJACOORD", program.Costs.Select((cost, j) => (Position(j), cost)));
        writer.Write(program.ObjectiveConstant == 0 ? "" : $"\nOBJBCOORD\n{Number(program.ObjectiveConstant)}\n");
        SparseMatrix byRow = program.Matrix.Transpose();
        WriteList(
            "ACOORD",
            _rows.SelectMany((row, i) => Entries(byRow, row.Source).Select(e => ($"{Position(i)} {Position(e.Column)}", e.Value))));
        WriteList("BCOORD", _rows.Select((row, i) => (Position(i), -Math.Clamp(row.Bound, -Infinite, Infinite))));
    }

    private static (string Domain, double Bound)[] Sides(double lower, double upper) =>
        lower == upper ? [("L=", lower)]
        : [.. new[] { ("L+", lower), ("L-", upper) }
            .Where(side => side is not (("L+", double.NegativeInfinity) or ("L-", double.PositiveInfinity)))];

    private static IEnumerable<(int Column, double Value)> Entries(SparseMatrix byRow, int source) => source < 0
        ? [(~source, 1)]
        : Enumerable.Range(byRow.Starts[source], byRow.CountOf(source)).Select(k => (byRow.Indices[k], byRow.Entries[k]));

    private static string Position(int index) => index.ToString(CultureInfo.InvariantCulture);

    private static string Number(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    private void WriteNames(string thing, string defaultPrefix, IReadOnlyList<string> names)
    {
        for (int k = 0; k < names.Count; k++)
        {
            if (names[k] != defaultPrefix + Position(k))
            {
                // The cut must not split a surrogate pair.
                int length = LongestName - (char.IsLowSurrogate(names[k].ElementAtOrDefault(LongestName)) ? 1 : 0);
                string name = string.Concat(names[k].Take(length).Select(c => char.IsControl(c) ? ' ' : c));
                writer.Write($"# {thing} {Position(k)}: {name}\n");
            }
        }
    }

    /// <summary>Neighbours with the same linear domain share a line.</summary>
    private void WriteDomains(string section, string[] domains, IReadOnlyList<Cone> cones)
    {
        List<string> runs = [];
        for (int first = 0, end, c = 0; first < domains.Length; first = end)
        {
            int nextCone = c < cones.Count ? cones[c].FirstRow : domains.Length;
            string domain = first < nextCone ? domains[first] : cones[c].Kind == ConeKind.Rotated ? "QR" : "Q";
            end = first < nextCone ? first : cones[c++].End;
            while (end < nextCone && domains[end] == domain)
            {
                end++;
            }

            runs.Add($"{domain} {Position(end - first)}\n");
        }

        if (domains.Length > 0 || section == "VAR")
        {
            writer.Write($"\n{section}\n{Position(domains.Length)} {Position(runs.Count)}\n");
            runs.ForEach(writer.Write);
        }
    }

    private void WriteList(string section, IEnumerable<(string Position, double Value)> items)
    {
        items = items.Where(item => item.Value != 0);
        if (items.Count() is > 0 and var count)
        {
            writer.Write($"\n{section}\n{Position(count)}\n");
            foreach ((string position, double value) in items)
            {
                writer.Write($"{position} {Number(value)}\n");
            }
        }
    }
}
