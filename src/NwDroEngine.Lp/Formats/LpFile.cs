using NwDroEngine.Lp.Formats;

namespace NwDroEngine.Lp;

/// <summary>Reads and writes linear programs in the standard file formats.</summary>
public static class LpFile
{
    /// <summary>Reads fixed MPS, free MPS or CPLEX LP, gzipped or not. The content tells them apart, not the name.</summary>
    /// <param name="path">The file.</param>
    /// <param name="relax">Whether to read integer variables as continuous ones instead of refusing the model.</param>
    /// <exception cref="LpFormatException">The file is malformed, too large or not a linear program.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static LinearProgram Read(string path, bool relax)
    {
        using FileStream stream = File.OpenRead(path);
        return Read(stream, relax);
    }

    /// <inheritdoc cref="Read(string, bool)"/>
    public static LinearProgram Read(string path) => Read(path, relax: false);

    /// <summary>Reads fixed MPS, free MPS or CPLEX LP, gzipped or not, to the end of a stream, which stays open.</summary>
    /// <param name="stream">The content. It need not be seekable.</param>
    /// <param name="relax">Whether to read integer variables as continuous ones instead of refusing the model.</param>
    /// <exception cref="LpFormatException">The content is malformed, too large or not a linear program.</exception>
    public static LinearProgram Read(Stream stream, bool relax)
    {
        ArgumentNullException.ThrowIfNull(stream);
        string text = ModelText.Read(stream);
        LpReader.RefuseLpSolve(text);
        ModelDraft draft = LpReader.Recognises(text) ? new LpReader(text).Read() : MpsReader.Read(text);
        return draft.Finish(relax);
    }

    /// <inheritdoc cref="Read(Stream, bool)"/>
    public static LinearProgram Read(Stream stream) => Read(stream, relax: false);

    /// <summary>
    /// Writes free MPS with every digit. A name that the format cannot hold, such as one with a space or a repeated one, is
    /// changed as little as possible.
    /// </summary>
    /// <param name="program">The program.</param>
    /// <param name="writer">Receives the text.</param>
    /// <exception cref="ArgumentException">A row's bounds cross, which MPS cannot express. Nothing is written.</exception>
    public static void WriteMps(LinearProgram program, TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(program);
        ArgumentNullException.ThrowIfNull(writer);
        new MpsWriter(program, writer).Write();
    }
}
