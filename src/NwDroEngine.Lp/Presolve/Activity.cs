namespace NwDroEngine.Lp.Presolve;

/// <summary>The least and greatest value of a row over the variable bounds, with infinite terms counted apart.</summary>
internal readonly struct Activity
{
    private readonly double least, greatest;
    private readonly int unboundedBelow, unboundedAbove;

    public Activity(WorkingProgram work, int i)
    {
        foreach ((int j, double a) in work.A.Row(i))
        {
            (double low, double high) = Scale(a, work.Lower[j], work.Upper[j]);
            LargestEntry = double.MaxNative(LargestEntry, Math.Abs(a));
            if (double.IsFinite(low))
            {
                (least, LeastSize) = (least + low, LeastSize + Math.Abs(low));
            }
            else
            {
                unboundedBelow++;
            }

            if (double.IsFinite(high))
            {
                (greatest, GreatestSize) = (greatest + high, GreatestSize + Math.Abs(high));
            }
            else
            {
                unboundedAbove++;
            }
        }
    }

    public double Least => unboundedBelow > 0 ? double.NegativeInfinity : least;

    public double Greatest => unboundedAbove > 0 ? double.PositiveInfinity : greatest;

    /// <summary>The size of the finite terms of <see cref="Least"/>.</summary>
    public double LeastSize { get; }

    /// <summary>The size of the finite terms of <see cref="Greatest"/>.</summary>
    public double GreatestSize { get; }

    public double LargestEntry { get; }

    /// <summary>The interval a·[lower, upper].</summary>
    public static (double Low, double High) Scale(double a, double lower, double upper) =>
        a > 0 ? (a * lower, a * upper) : (a * upper, a * lower);

    /// <summary>
    /// The range of the row without one term, whose own range is given. A term that swamps the rest tells nothing of them.
    /// </summary>
    public (double Low, double High) Without(double low, double high) => (
        Rest(least, LeastSize, unboundedBelow, low, double.NegativeInfinity),
        Rest(greatest, GreatestSize, unboundedAbove, high, double.PositiveInfinity));

    private static double Rest(double sum, double size, int infinite, double term, double unknown) =>
        !double.IsFinite(term) ? (infinite == 1 ? sum : unknown)
        : infinite > 0 || (Math.Abs(term) > 1e9 && size - Math.Abs(term) < 1e-6 * size) ? unknown
        : sum - term;
}
