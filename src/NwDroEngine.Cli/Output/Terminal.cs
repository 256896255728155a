using System.Text;

namespace NwDroEngine.Cli.Output;

/// <summary>Standard output for answers, and standard error for everything else.</summary>
/// <param name="openOutput">Opens standard output, when there is first something to write.</param>
/// <param name="openErrors">Opens standard error. Most runs never need it.</param>
/// <param name="isInteractive">Tells whether a person is watching standard error.</param>
internal sealed class Terminal(Func<TextWriter> openOutput, Func<TextWriter> openErrors, Func<bool> isInteractive)
{
    private readonly HashSet<string> said = [];
    private readonly List<Notice> warnings = [];
    private TextWriter? output, errors;

    public bool IsInteractive => isInteractive();

    /// <summary>Every warning so far, for reports and JSON.</summary>
    public IReadOnlyList<Notice> Warnings => warnings;

    public static Terminal OfProcess() => new(OpenStandardOutput, OpenStandardError, () => !Console.IsErrorRedirected);

    /// <summary>
    /// The text without control characters other than line feeds, so that a file's content cannot drive the terminal.
    /// </summary>
    public static string Printable(string text)
    {
        char[] letters = text.ToCharArray();
        for (int i = 0; i < letters.Length; i++)
        {
            letters[i] = (char.IsControl(letters[i]) && letters[i] != '\n') || letters[i] >= '\uFFFE' ? ' ' : letters[i];
        }

        return new string(letters);
    }

    public void Write(string line) => (output ??= openOutput()).WriteLine(Printable(line));

    /// <summary>Lets a file's content be written here instead.</summary>
    public void Write(Action<TextWriter> content) => content(output ??= openOutput());

    /// <summary>Warns, once for each message.</summary>
    public void Warn(Notice warning)
    {
        if (said.Add(warning.Text))
        {
            warnings.Add(warning);
            Log($"warning: {warning.Text}");
        }
    }

    public void Warn(string code, string message) => Warn(new Notice(code, message));

    public void Error(string message)
    {
        try
        {
            Flush();
        }
        catch (IOException)
        {
            // The error to report may be this very one, such as a full disk.
        }

        WriteError($"error: {message}");
    }

    /// <summary>Writes a line to standard error, after whatever has been written to standard output.</summary>
    public void Log(string line)
    {
        Flush();
        WriteError(line);
    }

    /// <summary>Writes over the current line of standard error, and leaves the cursor at its start.</summary>
    public void Overwrite(string line)
    {
        errors ??= openErrors();
        errors.Write($"{Printable(line.Replace('\n', ' '))}\r");
        errors.Flush();
    }

    public void Flush() => output?.Flush();

    // The output is UTF-8 whatever the locale, except that a Windows console does its own encoding.
    private static bool IsWindowsConsole() => OperatingSystem.IsWindows() && !Console.IsOutputRedirected;

    private static TextWriter OpenStandardOutput() => IsWindowsConsole() ? Console.Out : Utf8(Console.OpenStandardOutput());

    private static TextWriter OpenStandardError() => IsWindowsConsole() ? Console.Error : Utf8(Console.OpenStandardError());

    private static StreamWriter Utf8(Stream stream) => new(stream, new UTF8Encoding(false), 1 << 14);

    private void WriteError(string line)
    {
        errors ??= openErrors();
        errors.WriteLine(Printable(line));
        errors.Flush();
    }
}
