using System.Globalization;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace NwDroEngine.Cli.Output;

/// <summary>
/// Writes files whole or not at all, and never over an input. Pipes, devices and open descriptors are written to, not replaced.
/// </summary>
internal static class OutputFile
{
    /// <summary>
    /// Refuses, before any work is done, an output that cannot be written or would replace another of the run's files.
    /// </summary>
    public static void Check(string path, IEnumerable<string> others)
    {
        string target = RealPath(path);
        StringComparison comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;

        // A device or descriptor can take several outputs in turn, but a descriptor may lead to one of the inputs.
        string? clash = others.FirstOrDefault(other =>
            other.Length > 0 && RealPath(
                other).Equals(target, comparison) && (Descriptor(path) is null || Descriptor(other) is null));
        if (clash is not null && Path.GetDirectoryName(target) is not ("/dev" or "/dev/pts"))
        {
            throw new InputException($"Writing {path} would overwrite {clash}, which this command also uses. Choose another name.");
        }

        if (Directory.Exists(target) || !Directory.Exists(Path.GetDirectoryName(target)))
        {
            throw new InputException(
                Directory.Exists(target) ? $"{path} is a folder, not a file." : $"The folder of {path} does not exist.");
        }
    }

    /// <summary>Writes UTF-8 text, as <see cref="WriteBytes"/> does.</summary>
    public static void Write(string path, Action<TextWriter> write, CancellationToken cancellation) => WriteBytes(
        path,
        stream =>
        {
            using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 14, leaveOpen: true) { NewLine = "\n" };
            write(writer);
        },
        cancellation);

    /// <summary>
    /// Writes beside the target and then renames, so a failure or interruption leaves any earlier file as it was.
    /// </summary>
    public static void WriteBytes(string path, Action<Stream> write, CancellationToken cancellation)
    {
        try
        {
            if (Descriptor(path) is int descriptor)
            {
                WriteToDescriptor(descriptor, write);
                return;
            }

            string target = RealPath(path);
            using FileStream? special = OpenIfSpecial(target);
            if (special is null)
            {
                Replace(target, write, cancellation);
            }
            else
            {
                write(special);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be written: {error.Message}");
        }
    }

    /// <summary>The descriptor of this process that the path names, as /dev/stdout and /dev/fd/3 do, through any links.</summary>
    private static int? Descriptor(string path)
    {
        // The most links that Linux follows in one path.
        const int MostLinks = 40;
        path = Path.GetFullPath(path);
        for (int links = 0; links < MostLinks && Path.GetDirectoryName(path) is { } parent; links++)
        {
            string folder = RealPath(parent), name = Path.GetFileName(path);
            if (folder == "/dev/fd" || folder == $"/proc/{Environment.ProcessId}/fd")
            {
                return int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int descriptor) ? descriptor : null;
            }

            if (new FileInfo(Path.Combine(folder, name)).LinkTarget is not { } next)
            {
                break;
            }

            path = Path.GetFullPath(next, folder);
        }

        return null;
    }

    // Opening the path afresh would start at the top of the file behind it, over what the shell or this run has put there.
    private static void WriteToDescriptor(int descriptor, Action<Stream> write)
    {
        using Stream stream = descriptor switch
        {
            1 => Console.OpenStandardOutput(),
            2 => Console.OpenStandardError(),
            _ => new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write),
        };
        write(stream);

        // A file stream keeps its own position, and moves the descriptor's there only when it hands out its handle.
        _ = (stream as FileStream)?.SafeFileHandle;
    }

    /// <summary>
    /// Opens the target if it is a pipe or a device, which renaming would remove. The runtime does not tell a file's type, but
    /// these have no length and, unlike an empty file, cannot be truncated.
    /// </summary>
    private static FileStream? OpenIfSpecial(string target)
    {
        bool isWindowsDevice = OperatingSystem.IsWindows() && target.StartsWith(@"\\.\", StringComparison.Ordinal);
        if (!isWindowsDevice && new FileInfo(target) is not { Exists: true, Length: 0 })
        {
            return null;
        }

        var stream = new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        try
        {
            stream.SetLength(0);
        }
        catch (Exception error) when (error is IOException or NotSupportedException)
        {
            return stream;
        }

        stream.Dispose();
        return null;
    }

    private static void Replace(string target, Action<Stream> write, CancellationToken cancellation)
    {
        string draft = Path.Combine(Path.GetDirectoryName(target)!, $".nwdro-{Path.GetRandomFileName()}");
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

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
