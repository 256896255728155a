using System.Diagnostics;

namespace NwDroEngine.Benchmarks;

/// <summary>Median times. Rivals take turns, so that a slow spell of the machine falls on all of them alike.</summary>
internal static class Timing
{
    /// <summary>The seconds that one call takes.</summary>
    public static double Once(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>Repeats the work for a second, which lets the runtime finish compiling it.</summary>
    public static void Warm(Action work) => Warm(work, 1);

    public static void Warm(Action work, double seconds)
    {
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start).TotalSeconds < seconds;)
        {
            work();
        }
    }

    /// <summary>The median seconds of one call, once warm.</summary>
    public static double Median(Action work)
    {
        Warm(work);
        return Race(1, 3, () => Once(work))[0];
    }

    /// <summary>The median of the seconds that each rival reports, over rounds that fill about the given time.</summary>
    public static double[] Race(double seconds, int leastRounds, params Func<double>[] rivals)
    {
        List<double>[] times = [.. rivals.Select(_ => new List<double>())];
        for (long start = Stopwatch.GetTimestamp(); times[0].Count < leastRounds
            || Stopwatch.GetElapsedTime(start).TotalSeconds < seconds;)
        {
            for (int k = 0; k < rivals.Length; k++)
            {
                // A rival has a few milliseconds to itself, so that short calls are not timed in another's caches.
                long turn = Stopwatch.GetTimestamp();
                do
                {
                    times[k].Add(rivals[k]());
                }
                while (Stopwatch.GetElapsedTime(turn).TotalMilliseconds < 5);
            }
        }

        return [.. times.Select(list => list.Order().ElementAt(list.Count / 2))];
    }

    /// <summary>Milliseconds to three significant digits.</summary>
    public static string Milliseconds(double seconds) =>
        (1e3 * seconds).ToString(
            seconds >= 0.1 ? "N0" : seconds >= 0.01 ? "F1" : seconds >= 1e-3 ? "F2" : seconds >= 1e-4 ? "F3" : "F4", null);
}
