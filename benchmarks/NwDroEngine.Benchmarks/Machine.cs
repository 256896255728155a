using System.Runtime.InteropServices;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Benchmarks;

/// <summary>What the figures were measured on, and where the data lies.</summary>
internal static class Machine
{
    public static string Describe()
    {
        string? model = File.Exists("/proc/cpuinfo")
            ? File.ReadLines("/proc/cpuinfo").FirstOrDefault(
                line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':')[1].Trim()
            : null;
        return $"{model ?? RuntimeInformation.ProcessArchitecture.ToString()}, {Environment.ProcessorCount} cores, " +
            $"{64 * Kernels.Best.Width}-bit kernels, {RuntimeInformation.FrameworkDescription}";
    }

    /// <summary>A path in the folder <c>shared</c> beside the repository.</summary>
    public static string Shared(string relative)
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "NwDroEngine.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The benchmarks must run inside the repository.");
        }

        return Path.GetFullPath(Path.Combine(folder.FullName, "..", "shared", relative));
    }
}
