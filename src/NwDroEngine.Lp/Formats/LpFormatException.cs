namespace NwDroEngine.Lp;

/// <summary>A model file is malformed, too large, or holds something other than a linear or second-order cone program.</summary>
public sealed class LpFormatException : FormatException
{
    internal LpFormatException(int line, string cause)
        : base(line > 0 ? $"Line {line}: {cause}." : $"{char.ToUpperInvariant(cause[0])}{cause[1..]}.")
    {
        Line = line;
        Cause = cause;
    }

    /// <summary>The line at fault, counted from 1, or 0 when the fault concerns the whole file.</summary>
    public int Line { get; }

    /// <summary>What is wrong, without the place.</summary>
    public string Cause { get; }

    /// <summary>True when the file is sound but has integer variables, so that reading it with <c>relax</c> will succeed.</summary>
    public bool HasIntegers { get; internal init; }

    internal static LpFormatException NotLinear(int line, string things) =>
        new(line, $"the model has {things}, so it is not a linear program");

    /// <summary>Text from the file as it appears in a message: in quotes, cut short, and with no control characters.</summary>
    internal static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 40;
        string shown = string.Concat(text[..Math.Min(text.Length, Longest)].ToString().Select(c => char.IsControl(c) ? '?' : c));
        return text.Length > Longest ? $"'{shown}...'" : $"'{shown}'";
    }
}
