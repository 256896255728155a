using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Peers;

/// <summary>A constant plus a sparse sum of variables.</summary>
internal sealed record Affine(double Constant, (int Variable, double Coefficient)[] Terms)
{
    public static Affine operator *(double factor, Affine a) =>
        new(factor * a.Constant, [.. a.Terms.Select(term => (term.Variable, factor * term.Coefficient))]);

    public static Affine operator +(Affine a, Affine b) => new(a.Constant + b.Constant, [.. a.Terms, .. b.Terms]);
}

/// <summary>
/// A program as ECOS takes it: minimise an objective over free variables, with some expressions zero and the others in a cone,
/// the nonnegative ones first and then second-order cones of the given sizes. Sign × the least value is the program's optimum.
/// </summary>
internal sealed record EcosForm(
    int Variables, Affine Objective, Affine[] Zeros, Affine[] Members, long[] Cones, double Sign, bool IsDual)
{
    public static EcosForm Primal(LinearProgram p)
    {
        SparseMatrix byRow = p.Matrix.Transpose();
        Affine Row(int i, double bound) => new(-bound, [.. byRow.RowsOf(i).ToArray().Zip(byRow.ValuesOf(i).ToArray())]);
        List<Affine> zeros = [], members = [];
        void Bound(Func<double, Affine> above, double lower, double upper)
        {
            if (double.IsFinite(lower))
            {
                (lower == upper ? zeros : members).Add(above(lower));
            }

            if (double.IsFinite(upper) && lower != upper)
            {
                members.Add(-1 * above(upper));
            }
        }

        foreach (int i in Enumerable.Range(0, p.RowCount).Where(i => !p.IsInCone(i)))
        {
            Bound(bound => Row(i, bound), p.RowLower[i], p.RowUpper[i]);
        }

        foreach (int j in Enumerable.Range(0, p.VariableCount))
        {
            Bound(bound => new Affine(-bound, [(j, 1)]), p.Lower[j], p.Upper[j]);
        }

        foreach (Cone cone in p.Cones)
        {
            Affine[] r = [.. Enumerable.Range(cone.FirstRow, cone.RowCount).Select(i => Row(i, p.RowLower[i]))];
            double half = Math.Sqrt(0.5);
            members.AddRange(cone.Kind == ConeKind.Rotated ? [half * (r[0] + r[1]), half * (r[0] + (-1 * r[1])), .. r[2..]] : r);
        }

        var objective = new Affine(p.ObjectiveConstant, [.. p.Objective.ToArray().Index()]);
        return new(
            p.VariableCount, p.Sign * objective, [.. zeros], [.. members], [.. p.Cones.Select(cone => (long)cone.RowCount)], p.Sign,
            false);
    }

    /// <summary>
    /// The conic dual, with a multiplier for each expression and an equation for each variable. A member that is a lone variable
    /// has its multiplier eliminated by that variable's equation, as a modeller would do.
    /// </summary>
    public EcosForm Dual()
    {
        Affine[] rows = [.. Zeros, .. Members];
        int[] eliminated = [.. Enumerable.Repeat(-1, Variables)], places = new int[rows.Length];
        List<(int, double)>[] columns = [.. eliminated.Select(_ => new List<(int, double)>())];
        int count = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            if (i >= Zeros.Length && rows[i].Terms is [(int lone, _)] && eliminated[lone] < 0)
            {
                eliminated[lone] = i;
                continue;
            }

            places[i] = count++;
            Array.ForEach(rows[i].Terms, term => columns[term.Variable].Add((places[i], -term.Coefficient)));
        }

        double[] costs = Dense(Objective);
        Affine[] reduced = [.. columns.Select((terms, j) => new Affine(costs[j], [.. terms]))];
        Affine[] multipliers =
            [.. rows.Select((row, i) =>
                row.Terms is [(int j, double a)] && eliminated[j] == i ? 1 / a * reduced[j] : new Affine(0, [(places[i], 1)]))];
        Affine[] parts = [.. rows.Zip(multipliers, (row, y) => row.Constant * y)];
        var objective = new Affine(parts.Sum(part => part.Constant) - Objective.Constant, [.. parts.SelectMany(part => part.Terms)]);
        return new(count, objective, [.. reduced.Where((_, j) => eliminated[j] < 0)], multipliers[Zeros.Length..], Cones, -Sign, true);
    }

    public double[] Dense(Affine expression)
    {
        var values = new double[Variables];
        Array.ForEach(expression.Terms, term => values[term.Variable] += term.Coefficient);
        return values;
    }
}
