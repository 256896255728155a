using NwDroEngine.Lp.Formats;

namespace NwDroEngine.Lp;

/// <summary>Reads and writes linear and second-order cone programs in the standard file formats.</summary>
public static class LpFile
{
    /// <summary>Reads MPS, CPLEX LP or CBF, gzipped or not. The content tells them apart, not the name.</summary>
    /// <param name="path">The file.</param>
    /// <param name="relax">Whether to read integer variables as continuous ones instead of refusing the model.</param>
    /// <exception cref="LpFormatException">The file is malformed, too large or of a kind that cannot be solved.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static LinearProgram Read(string path, bool relax)
    {
        using FileStream stream = File.OpenRead(path);
        return Read(stream, relax);
    }

    /// <inheritdoc cref="Read(string, bool)"/>
    public static LinearProgram Read(string path) => Read(path, relax: false);

    /// <summary>Reads MPS, CPLEX LP or CBF, gzipped or not, to the end of a stream, which stays open.</summary>
    /// <param name="stream">The content. It need not be seekable.</param>
    /// <param name="relax">Whether to read integer variables as continuous ones instead of refusing the model.</param>
    /// <exception cref="LpFormatException">The content is malformed, too large or of a kind that cannot be solved.</exception>
    public static LinearProgram Read(Stream stream, bool relax)
    {
        ArgumentNullException.ThrowIfNull(stream);
        string text = ModelText.Read(stream);
        LpReader.RefuseLpSolve(text);
        if (CbfReader.Recognises(text))
        {
            return new CbfReader(text).Read(relax);
        }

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
    /// <exception cref="ArgumentException">
    /// There are cones, or a row's bounds cross: MPS can express neither. Nothing is written.
    /// </exception>
    public static void WriteMps(LinearProgram program, TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(program);
        ArgumentNullException.ThrowIfNull(writer);
        if (program.Cones.Count > 0)
        {
            throw new ArgumentException("The program has cones, which MPS cannot express. Write it as CBF.", nameof(program));
        }

        new MpsWriter(program, writer).Write();
    }

    /// <summary>
    /// Writes the Conic Benchmark Format with every digit. Variables and rows keep their numbers, and names become comments.
    /// Bounds other than zero, and the upper sides of ranges, become further rows.
    /// </summary>
    /// <param name="program">The program, with cones or without.</param>
    /// <param name="writer">Receives the text.</param>
    public static void WriteCbf(LinearProgram program, TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(program);
        ArgumentNullException.ThrowIfNull(writer);
        new CbfWriter(program, writer).Write();
    }
}
