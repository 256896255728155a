using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>scikit-learn's random forest, in a Python process that fits it once for each seed that it is sent.</summary>
internal sealed class ScikitForest : IDisposable
{
    private const string Script = """
        import sys, time, numpy, sklearn
        from sklearn.ensemble import RandomForestRegressor
        table = numpy.array([[float(cell) for cell in row.split()] for row in input().split(';')])
        print(sklearn.__version__, flush=True)
        for seed in sys.stdin:
            forest = RandomForestRegressor(100, min_samples_leaf=3, max_features=0.4, random_state=int(seed))
            start = time.perf_counter()
            forest.fit(table[:, :-1], table[:, -1])
            print(time.perf_counter() - start, flush=True)
        """;

    private readonly Process _python;

    private ScikitForest(Process python, string version) => (_python, Version) = (python, version);

    public string Version { get; }

    /// <summary>Hands over a history, with labels as their codes. It returns null if scikit-learn is not installed.</summary>
    public static ScikitForest? Start(History history)
    {
        var start = new ProcessStartInfo("/usr/bin/python3", ["-c", Script])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["OMP_NUM_THREADS"] = "1", ["OPENBLAS_NUM_THREADS"] = "1" },
        };
        try
        {
            Process python = Process.Start(start)!;
            python.StandardInput.WriteLine(string.Join(';', Enumerable.Range(0, history.Count).Select(row =>
                string.Join(' ',
                    history.Encoded(row).Append(history.Outcomes[row]).Select(value => value.ToString(CultureInfo.InvariantCulture))))));
            return python.StandardOutput.ReadLine() is { } version ? new ScikitForest(python, version) : null;
        }
        catch (Exception absent) when (absent is Win32Exception or IOException)
        {
            return null;
        }
    }

    /// <summary>The seconds of one fit.</summary>
    public double Fit(int seed)
    {
        _python.StandardInput.WriteLine(seed);
        return double.Parse(_python.StandardOutput.ReadLine()!, CultureInfo.InvariantCulture);
    }

    public void Dispose()
    {
        _python.StandardInput.Close();
        _python.WaitForExit();
        _python.Dispose();
    }
}
