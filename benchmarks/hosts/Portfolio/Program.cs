// Prints the vector width, the median milliseconds to weigh and solve one portfolio, and its cost, separated by bars.
using System.Diagnostics;
#if NET
using System.Runtime.Intrinsics;
#endif
using NwDroEngine;
using NwDroEngine.Lp;

const int Rows = 1000;
const int Assets = 50;

// One market factor, whose swings grow with the covariate.
var random = new Random(1);
double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
var covariates = new double[Rows, 1];
var returns = new double[Rows, Assets];
for (int row = 0; row < Rows; row++)
{
    covariates[row, 0] = Normal();
    double market = 0.03 * Math.Exp(0.3 * covariates[row, 0]) * Normal();
    for (int asset = 0; asset < Assets; asset++)
    {
        returns[row, asset] = 0.005 + ((0.5 + ((double)asset / Assets)) * market) + (0.03 * Normal());
    }
}

var history = new History(covariates, returns);
var options = new SolverOptions { Threads = 1 };
double cost = 0;
List<double> times = [];
for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 6;)
{
    TimeSpan start = clock.Elapsed;
    cost = new Portfolio().Solve(history.Given([0.2], Kernel.Gaussian(2)), new WassersteinBall(0.002), options).WorstCaseCost;
    times.Add((clock.Elapsed - start).TotalMilliseconds);
}

// The first half lets the JIT reach its last tier.
double[] warm = [.. times.Skip(times.Count / 2).OrderBy(time => time)];
#if NET
int bits =
    Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : Vector128.IsHardwareAccelerated ? 128 : 0;
#else
int bits = System.Numerics.Vector.IsHardwareAccelerated ? 64 * System.Numerics.Vector<double>.Count : 0;
#endif
Console.WriteLine(FormattableString.Invariant($"{bits}|{warm[warm.Length / 2]}|{cost}"));
