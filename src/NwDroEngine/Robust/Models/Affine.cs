namespace NwDroEngine.Robust;

/// <summary>A coefficient on one variable.</summary>
internal readonly record struct Term(int Index, double Coefficient);

/// <summary>An affine function of numbered variables. Each variable appears at most once, and no coefficient is zero.</summary>
internal sealed class Affine
{
    public Affine(double constant, params ReadOnlySpan<Term> terms)
    {
        Constant = constant;
        Terms = Merged(terms);
    }

    public static Affine Zero { get; } = new(0);

    public double Constant { get; }

    public Term[] Terms { get; }

    public bool IsZero => Constant == 0 && Terms.Length == 0;

    public static Affine operator +(Affine left, Affine right) =>
        right.IsZero ? left : new(left.Constant + right.Constant, [.. left.Terms, .. right.Terms]);

    public static Affine operator -(Affine left, Affine right) => left + -1 * right;

    public static Affine operator *(double factor, Affine affine) =>
        new(factor * affine.Constant, Array.ConvertAll(affine.Terms, term => new Term(term.Index, factor * term.Coefficient)));

    public static Affine Of(int index, double coefficient = 1) => new(0, new Term(index, coefficient));

    /// <summary>Σⱼ coefficientsⱼ·x[first + j].</summary>
    public static Affine Dot(IEnumerable<double> coefficients, int first = 0) =>
        new(0, [.. coefficients.Select((coefficient, j) => new Term(first + j, coefficient))]);

    public static Affine Sum(IEnumerable<Affine> addends)
    {
        double constant = 0;
        List<Term> terms = [];
        foreach (Affine addend in addends)
        {
            constant += addend.Constant;
            terms.AddRange(addend.Terms);
        }

        return new Affine(constant, [.. terms]);
    }

    /// <summary>The least of some functions at a point. An empty list stands for no minimum, and gives 0.</summary>
    public static double Least(Affine[] functions, ReadOnlySpan<double> point)
    {
        double least = functions.Length == 0 ? 0 : double.PositiveInfinity;
        foreach (Affine function in functions)
        {
            least = Math.Min(least, function.At(point));
        }

        return least;
    }

    public double At(ReadOnlySpan<double> point)
    {
        double value = Constant;
        foreach ((int index, double coefficient) in Terms)
        {
            value += coefficient * point[index];
        }

        return value;
    }

    /// <summary>How much the function changes over a displacement.</summary>
    public double RateAlong(ReadOnlySpan<double> displacement)
    {
        double change = 0;
        foreach ((int index, double coefficient) in Terms)
        {
            change += coefficient * displacement[index];
        }

        return change;
    }

    /// <summary>The sum of the sizes of the terms at a point: the scale of the rounding error in <see cref="At"/>.</summary>
    public double MagnitudeAt(ReadOnlySpan<double> point)
    {
        double magnitude = Math.Abs(Constant);
        foreach ((int index, double coefficient) in Terms)
        {
            magnitude += Math.Abs(coefficient * point[index]);
        }

        return magnitude;
    }

    /// <summary>The same function of x̂, where xⱼ = centreⱼ + scaleⱼ·x̂ⱼ.</summary>
    public Affine Substitute(double[] centre, double[] scale) =>
        new(At(centre), Array.ConvertAll(Terms, term => new Term(term.Index, term.Coefficient * scale[term.Index])));

    /// <summary>The same function with each variable numbered by its place in an ascending list that holds them all.</summary>
    public Affine Within(int[] variables) =>
        new(Constant, Array.ConvertAll(Terms, term => new Term(Array.BinarySearch(variables, term.Index), term.Coefficient)));

    private static Term[] Merged(ReadOnlySpan<Term> source)
    {
        Term[] terms = source.ToArray();
        Array.Sort(terms, static (a, b) => a.Index.CompareTo(b.Index));
        int kept = 0;
        for (int k = 0; k < terms.Length;)
        {
            int index = terms[k].Index;
            double sum = 0;
            for (; k < terms.Length && terms[k].Index == index; k++)
            {
                sum += terms[k].Coefficient;
            }

            if (sum != 0)
            {
                terms[kept++] = new Term(index, sum);
            }
        }

        return kept == terms.Length ? terms : terms[..kept];
    }
}
