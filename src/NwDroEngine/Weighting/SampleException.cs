using System.Globalization;

namespace NwDroEngine;

/// <summary>
/// One value in the caller's data cannot be used. The place is kept apart from the cause, so that a program which read the
/// data from a file can name the line and column there.
/// </summary>
public sealed class SampleException : ArgumentException
{
    internal SampleException(string cause, string? paramName, int row, int? column = null)
        : base(Describe(cause, row, column), paramName)
    {
        Cause = cause;
        Row = row;
        Column = column;
    }

    /// <summary>What is wrong, without the place: for example "the weight -1 is negative".</summary>
    public string Cause { get; }

    /// <summary>The zero-based row of the argument named by <see cref="ArgumentException.ParamName"/>.</summary>
    public int Row { get; }

    /// <summary>The zero-based column, or null when the fault concerns the whole row or the argument has no columns.</summary>
    public int? Column { get; }

    /// <summary>The same fault, placed at the row of a larger argument that caused it.</summary>
    internal static SampleException From(ArgumentException fault, string paramName, int row) => new(CauseOf(fault), paramName, row);

    /// <summary>A fault's sentence as a clause of another.</summary>
    internal static string CauseOf(ArgumentException fault)
    {
        // The runtime appends the parameter's name to every message, in a form that only it knows.
        int suffix = new ArgumentException("", fault.ParamName).Message.Length;
        string sentence = fault.Message[..Math.Max(0, fault.Message.Length - suffix)].TrimEnd('.');
        return sentence.Length == 0 ? "the cause is not known" : char.ToLowerInvariant(sentence[0]) + sentence[1..];
    }

    private static string Describe(string cause, int row, int? column) => column is { } index
        ? string.Create(CultureInfo.InvariantCulture, $"Row {row}, column {index} (counted from 0): {cause}.")
        : string.Create(CultureInfo.InvariantCulture, $"Row {row} (counted from 0): {cause}.");
}
