using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace NwDroEngine.Benchmarks.Peers;

/// <summary>
/// Python Optimal Transport, in one Python process on one thread. It times itself, so passing the data is not counted.
/// </summary>
internal sealed class Pot : IDisposable
{
    private const string Python = "/usr/bin/python3";

    private const string Script = """
        import sys, time, numpy, ot
        print("ready", flush=True)
        def take(count): return numpy.frombuffer(sys.stdin.buffer.read(8 * count)).copy()
        while len(sizes := take(3)):
            n, m, d = map(int, sizes)
            x, a, y, b = take(n * d), take(n), take(m * d), take(m)
            start = time.perf_counter()
            if d == 1:
                cost = ot.emd2_1d(x, y, a, b, metric="euclidean")
            else:
                cost = ot.emd2(a, b, ot.dist(x.reshape(n, d), y.reshape(m, d), "euclidean"), numItermax=10**9)
            print(float(cost), time.perf_counter() - start, flush=True)
        """;

    private readonly Process _process;

    private Pot(Process process) => _process = process;

    /// <summary>Starts the peer, or says what to install and returns null.</summary>
    public static Pot? Start()
    {
        Process? process = !File.Exists(Python) ? null : Process.Start(new ProcessStartInfo(Python, ["-c", Script])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["OMP_NUM_THREADS"] = "1", ["OPENBLAS_NUM_THREADS"] = "1" },
        });
        if (process?.StandardOutput.ReadLine() == "ready")
        {
            return new Pot(process);
        }

        process?.Dispose();
        Console.WriteLine("POT is absent. Install Debian's python3-pot.");
        return null;
    }

    /// <summary>The seconds that POT takes for W₁ under ℓ2, its cost matrix included. Its answer must equal ours.</summary>
    public double Seconds(WeightedSample first, WeightedSample second, double ours)
    {
        Stream input = _process.StandardInput.BaseStream;
        input.Write(MemoryMarshal.AsBytes<double>([first.Count, second.Count, first.Dimension]));
        foreach (WeightedSample sample in (WeightedSample[])[first, second])
        {
            input.Write(MemoryMarshal.AsBytes(sample.Points));
            input.Write(MemoryMarshal.AsBytes(sample.Weights));
        }

        input.Flush();
        double[] answer =
            [.. _process.StandardOutput.ReadLine()!.Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        return Math.Abs(answer[0] - ours) <= 1e-9 * ours
            ? answer[1]
            : throw new InvalidOperationException($"POT's distance is {answer[0]}, and ours {ours}.");
    }

    public void Dispose()
    {
        _process.StandardInput.Close();
        _process.WaitForExit();
        _process.Dispose();
    }
}
