using System.Text;

namespace NwDroEngine.Cli.Output;

/// <summary>Writes files whole or not at all, and never over an input.</summary>
internal static class OutputFile
{
    /// <summary>
    /// Refuses, before any work is done, an output that cannot be written or would replace another of the run's files.
    /// </summary>
    public static void Check(string path, IEnumerable<string> others)
    {
        string target = RealPath(path);
        StringComparison comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        string? clash = others.FirstOrDefault(other => other.Length > 0 && RealPath(other).Equals(target, comparison));
        if (clash is not null && !IsDevice(path))
        {
            throw new InputException($"Writing {path} would overwrite {clash}, which this command also uses. Choose another name.");
        }

        if (Directory.Exists(target) || !Directory.Exists(Path.GetDirectoryName(target)))
        {
            throw new InputException(
                Directory.Exists(target) ? $"{path} is a folder, not a file." : $"The folder of {path} does not exist.");
        }
    }

    /// <summary>
    /// Writes beside the target and then renames, so a failure or interruption leaves any earlier file as it was.
    /// </summary>
    public static void Write(string path, Action<TextWriter> write, CancellationToken cancellation)
    {
        try
        {
            if (IsDevice(path))
            {
                Fill(new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite), write);
            }
            else
            {
                Replace(RealPath(path), write, cancellation);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be written: {error.Message}");
        }
    }

    // Renaming over a device would remove it.
    private static bool IsDevice(string path) =>
        Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd" or "/dev/pts" or "/proc/self/fd";

    private static void Replace(string target, Action<TextWriter> write, CancellationToken cancellation)
    {
        string draft = Path.Combine(Path.GetDirectoryName(target)!, $".nwdro-{Path.GetRandomFileName()}");
        try
        {
            Fill(new FileStream(draft, FileMode.CreateNew, FileAccess.Write), write);
            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
            }

            cancellation.ThrowIfCancellationRequested();
            File.Move(draft, target, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    private static void Fill(FileStream stream, Action<TextWriter> write)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false)) { NewLine = "\n" };
        write(writer);
        writer.Flush();
        stream.Flush(flushToDisk: true);
    }

    /// <summary>The absolute path with every symbolic link in it resolved.</summary>
    private static string RealPath(string path)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } folder)
        {
            return full;
        }

        var file = new FileInfo(Path.Combine(RealPath(folder), Path.GetFileName(full)));
        return file.LinkTarget is null ? file.FullName : RealPath(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }
}
