namespace NwDroEngine.Lp.Formats;

internal enum MpsSection
{
    None,
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    RightSides,
    Ranges,
    Bounds,
    Quadratic,
    SpecialSets,
    Logical,
    End,
}

/// <summary>What the section names, bound types and row types of MPS mean.</summary>
internal static class MpsTerms
{
    public static bool NeedsValue(ReadOnlySpan<char> boundType) => Upper(boundType) is not ("FR" or "MI" or "PL" or "BV" or "SC");

    public static string Upper(ReadOnlySpan<char> word) => word.ToString().ToUpperInvariant();

    public static MpsSection SectionNamed(ReadOnlySpan<char> word) => Upper(word) switch
    {
        "NAME" => MpsSection.Name,
        "OBJSENSE" or "OBJSENS" => MpsSection.Sense,
        "OBJNAME" => MpsSection.ObjectiveName,
        "ROWS" => MpsSection.Rows,
        "COLUMNS" => MpsSection.Columns,
        "RHS" => MpsSection.RightSides,
        "RANGES" => MpsSection.Ranges,
        "BOUNDS" => MpsSection.Bounds,
        "QUADOBJ" or "QUADS" or "QMATRIX" or "QSECTION" or "QCMATRIX" or "CSECTION" => MpsSection.Quadratic,
        "SOS" or "SETS" => MpsSection.SpecialSets,
        "INDICATORS" or "GENCONS" or "PWLOBJ" => MpsSection.Logical,
        "ENDATA" => MpsSection.End,
        _ => MpsSection.None,
    };

    public static (double Lower, double Upper) RowBounds(char type, double side, double? range)
    {
        double width = LinearProgram.AsBound(Math.Abs(range ?? (type == 'E' ? 0 : double.PositiveInfinity)));
        bool isEndless = double.IsInfinity(width);
        return type == 'L' || (type == 'E' && range < 0)
            ? (isEndless ? -width : side - width, side)
            : (side, isEndless ? width : side + width);
    }
}
