namespace NwDroEngine.Tuning;

/// <summary>The SplitMix64 generator. Unlike System.Random it gives independent streams for neighbouring seeds.</summary>
internal sealed class SeededRandom(long seed, long stream = 0)
{
    private ulong _state = Hash(seed, stream);

    /// <summary>Sixty-four random bits that depend only on the two numbers.</summary>
    public static ulong Hash(long seed, long stream) => Mix(Mix((ulong)seed) + (ulong)stream);

    /// <summary>Uniform from 0 up to, but not including, the count.</summary>
    public int Below(int count) => (int)((Next() >> 32) * (ulong)count >> 32);

    /// <summary>Uniform on the open interval from 0 to 1.</summary>
    public double Uniform() => ((Next() >> 12) + 0.5) / (1L << 52);

    public double Normal() => Math.Sqrt(-2 * Math.Log(Uniform())) * Math.Cos(2 * Math.PI * Uniform());

    /// <summary>At most <paramref name="count"/> of the items, every subset being equally likely, in their order.</summary>
    public int[] Choose(ReadOnlySpan<int> items, int count)
    {
        var chosen = new int[Math.Min(count, items.Length)];
        for (int i = 0, taken = 0; taken < chosen.Length; i++)
        {
            if (Below(items.Length - i) < chosen.Length - taken)
            {
                chosen[taken++] = items[i];
            }
        }

        return chosen;
    }

    public void Shuffle(Span<int> items)
    {
        for (int i = items.Length - 1; i > 0; i--)
        {
            int other = Below(i + 1);
            (items[i], items[other]) = (items[other], items[i]);
        }
    }

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    private ulong Next() => Mix(_state += 0x9E3779B97F4A7C15);
}
