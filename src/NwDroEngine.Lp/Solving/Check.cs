namespace NwDroEngine.Lp.Solving;

/// <summary>
/// Judges a claim on the caller's own program, with no trust in how it was found. A violation is measured against 1, the
/// number that it violates, and a small share of the terms that were summed, whose rounding no solver can avoid.
/// </summary>
internal static class Check
{
    private const double TermShare = 1e-3;

    /// <summary>
    /// Puts x within its bounds and y within its signs, and measures them. The duals are those of minimising sense·c.
    /// </summary>
    public static LpResult Point(LinearProgram p, double[] x, double[] y, double tolerance)
    {
        double sense = p.Sign, objective = 0, objectiveTerms = 0;
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = Math.Min(Math.Max(x[j], p.Lowers[j]), p.Uppers[j]);
            objective += p.Costs[j] * x[j];
            objectiveTerms += Math.Abs(p.Costs[j] * x[j]);
        }

        // The duality gap is Σ multiplier × distance from its bound. Adding magnitudes lets no error hide another.
        (double[] activities, double[] terms) = Multiply(p.Matrix, x);
        ClipSigns(p, y);
        double primal = 0, dual = 0, gap = 0;
        for (int i = 0; i < y.Length; i++)
        {
            double nearest = Math.Min(Math.Max(activities[i], p.RowLowers[i]), p.RowUppers[i]);
            primal = Math.Max(primal, Math.Abs(activities[i] - nearest) / (1 + Math.Abs(nearest) + (TermShare * terms[i])));
            gap += y[i] == 0 ? 0 : Math.Abs(y[i]) * Distance(activities[i], y[i] > 0 ? p.RowLowers[i] : p.RowUppers[i], terms[i]);
        }

        var reduced = new double[x.Length];
        for (int j = 0; j < x.Length; j++)
        {
            (double priced, double size) = Price(p.Matrix, j, y);
            double d = (sense * p.Costs[j]) - priced, relative = Math.Abs(d) / (1 + Math.Abs(p.Costs[j]) + (TermShare * size));
            double distance = Math.Abs(x[j] - (d > 0 ? p.Lowers[j] : p.Uppers[j]));

            // A reduced cost that points at no bound is a dual residual; so is a negligible one that points at a far bound.
            bool isResidual = double.IsInfinity(distance) || (relative <= tolerance && distance > Math.Abs(x[j]));
            dual = Math.Max(dual, isResidual ? relative : 0);
            gap += Distance(d, 0, size) * (isResidual ? Math.Abs(x[j]) : distance);
            reduced[j] = (sense * d) + 0.0;
        }

        for (int i = 0; i < y.Length; i++)
        {
            y[i] = (sense * y[i]) + 0.0;
        }

        objective += p.ObjectiveConstant;
        double objectiveSize = 1 + Math.Abs(objective) + (TermShare * TermShare * objectiveTerms);
        return new LpResult
        {
            Objective = objective,
            Values = x,
            RowActivities = activities,
            Duals = y,
            ReducedCosts = reduced,
            PrimalResidual = primal,
            DualResidual = dual,
            Gap = double.IsFinite(objectiveSize) ? gap / objectiveSize : double.NaN,
        };
    }

    /// <summary>The worst of a measured point's three errors; infinite if it has none or they are NaN.</summary>
    public static double Error(LpResult point) =>
        Math.Max(point.Gap, Math.Max(point.PrimalResidual, point.DualResidual)) is >= 0 and var error
            ? error
            : double.PositiveInfinity;

    /// <summary>
    /// Whether y proves that no point is feasible: the least yᵀr over the row bounds exceeds the greatest (Aᵀy)ᵀx over the
    /// variable bounds. An entry of Aᵀy that points at no bound leaks, and must be negligible beside that margin.
    /// </summary>
    public static bool ProvesInfeasible(LinearProgram p, double[] y)
    {
        ClipSigns(p, y);
        double margin = 0, terms = 0;
        for (int i = 0; i < y.Length; i++)
        {
            double term = y[i] == 0 ? 0 : y[i] * (y[i] > 0 ? p.RowLowers[i] : p.RowUppers[i]);
            (margin, terms) = (margin + term, terms + Math.Abs(term));
        }

        var leaks = default(Leaks);
        for (int j = 0; j < p.VariableCount; j++)
        {
            (double priced, double size) = Price(p.Matrix, j, y);
            double bound = priced > 0 ? p.Uppers[j] : p.Lowers[j], term = double.IsFinite(bound) ? priced * bound : 0;
            (margin, terms) = (margin - term, terms + Math.Abs(term));
            leaks.Add(priced, size, isLeak: double.IsInfinity(bound));
        }

        return leaks.AreOutweighedBy(margin, terms);
    }

    /// <summary>
    /// Whether the objective improves along a ray, which is first cleared of moves toward a bound, and no row objects.
    /// </summary>
    public static bool ProvesUnbounded(LinearProgram p, double[] ray)
    {
        double gain = 0, terms = 0;
        for (int j = 0; j < ray.Length; j++)
        {
            ray[j] = double.IsFinite(ray[j] > 0 ? p.Uppers[j] : p.Lowers[j]) ? 0 : ray[j];
            (gain, terms) = (gain - (p.Sign * p.Costs[j] * ray[j]), terms + Math.Abs(p.Costs[j] * ray[j]));
        }

        var leaks = default(Leaks);
        (double[] moves, double[] sizes) = Multiply(p.Matrix, ray);
        for (int i = 0; i < moves.Length; i++)
        {
            leaks.Add(moves[i], sizes[i], isLeak: double.IsFinite(moves[i] > 0 ? p.RowUppers[i] : p.RowLowers[i]));
        }

        return leaks.AreOutweighedBy(gain, terms);
    }

    /// <summary>Column j of Aᵀy, and the size of its terms.</summary>
    public static (double Sum, double Size) Price(SparseMatrix a, int j, double[] y)
    {
        double sum = 0, size = 0;
        for (int k = a.Starts[j], end = a.Starts[j + 1]; k < end; k++)
        {
            double term = a.Entries[k] * y[a.Indices[k]];
            (sum, size) = (sum + term, size + Math.Abs(term));
        }

        return (sum, size);
    }

    /// <summary>|sum − value|, less the rounding error of a sum whose terms have this size.</summary>
    public static double Distance(double sum, double value, double terms) => Math.Max(0, Math.Abs(sum - value) - (1e-15 * terms));

    private static void ClipSigns(LinearProgram p, double[] y)
    {
        for (int i = 0; i < y.Length; i++)
        {
            y[i] = double.IsInfinity(y[i] > 0 ? p.RowLowers[i] : p.RowUppers[i]) ? 0 : y[i];
        }
    }

    private static (double[] Sums, double[] Sizes) Multiply(SparseMatrix a, double[] x)
    {
        double[] sums = new double[a.RowCount], sizes = new double[a.RowCount];
        for (int j = 0; j < x.Length; j++)
        {
            for (int k = a.Starts[j], end = a.Starts[j + 1]; k < end; k++)
            {
                double term = a.Entries[k] * x[j];
                sums[a.Indices[k]] += term;
                sizes[a.Indices[k]] += Math.Abs(term);
            }
        }

        return (sums, sizes);
    }
}
