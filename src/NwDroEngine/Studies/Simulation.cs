using NwDroEngine.Backtesting;
using NwDroEngine.Lp;
using NwDroEngine.Tuning;

namespace NwDroEngine.Studies;

/// <summary>What one contender did on one simulated history.</summary>
internal readonly record struct Draw(double Bound, double TrueCost, double Radius, double EffectiveSamples, double Distance);

/// <summary>
/// Runs the contenders on many simulated histories. Each history has its own random stream, and all contenders share it.
/// </summary>
internal sealed class Simulation(
    Contender[] contenders, SimulationOptions options, bool measuresDistance, CancellationToken cancellation)
{
    private readonly FitOptions _fit = new FitOptions { Seed = options.Seed }.OnOneThread();

    /// <summary>Sums up each contender's draws at each size, and returns the summaries by contender and then by size.</summary>
    public T[][] Run<T>(IReadOnlyList<int> sizes, int histories, Func<int, Draw[], T> summarise)
    {
        var meter = new ProgressMeter(options.Progress, sizes.Sum(size => (long)size) * histories);
        T[][] points = Array.ConvertAll(contenders, _ => new T[sizes.Count]);
        for (int s = 0; s < sizes.Count; s++)
        {
            int size = sizes[s];
            var draws = new Draw[histories][];
            void Simulate(int worker, int repetition)
            {
                draws[repetition] = Decide(new PaperDemand(size, options.NoiseCovariates, options.Seed, repetition));
                meter.Advance(size);
            }

            Workers.For(histories, options.Threads, Simulate, cancellation);
            for (int c = 0; c < contenders.Length; c++)
            {
                points[c][s] = summarise(size, Array.ConvertAll(draws, each => each[c]));
            }
        }

        return points;
    }

    private Draw[] Decide(PaperDemand demand)
    {
        var tuner = new Tuner(
            PaperDemand.Problem, demand.History, options.Tuned ? _fit : _fit with { Kernel = demand.RuleOfThumb }, cancellation);
        Choice[] choices = [Tuner.Naive, tuner.ChooseWeights()];
        Forecast[] forecasts = Array.ConvertAll(choices, choice => tuner.Build(choice).Given(demand.Today));
        double[] distances =
            Array.ConvertAll(forecasts, forecast => measuresDistance ? Wasserstein.Distance(forecast.Sample, demand.TrueLaw()) : 0);
        return Array.ConvertAll(contenders, contender =>
        {
            int k = contender.IsWeighted ? 1 : 0;
            RobustSolution solution =
                tuner.ChooseRadius(choices[k], contender.Radius).Solve(PaperDemand.Problem, forecasts[k], _fit, cancellation);
            double trueCost = demand.TrueCost(solution.Decision[0]);
            return new Draw(solution.WorstCaseCost, trueCost, solution.Radius, solution.EffectiveSamples, distances[k]);
        });
    }
}
