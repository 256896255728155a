using System.Globalization;
using System.Runtime.InteropServices;
using NwDroEngine.Lp;
using NwDroEngine.Lp.Modeling;

namespace NwDroEngine.Robust;

/// <summary>A row in which the slope of an outcome has a coefficient. Its dual is a displacement along that outcome.</summary>
internal readonly record struct SlopeRow(int Row, int Outcome, double Coefficient);

/// <summary>A conic program under construction, in terms of affine functions. Names are made only if it is to be exported.</summary>
internal sealed class AffineProgram(bool isNamed)
{
    public ProgramBuilder Builder { get; } = new();

    /// <summary>A program that starts with the given variables and constraints, in their order.</summary>
    public static AffineProgram Over(DecisionVariable[] variables, DecisionConstraint[] constraints, bool isNamed)
    {
        var program = new AffineProgram(isNamed);
        foreach (DecisionVariable variable in variables)
        {
            program.Builder.AddVariable(isNamed ? variable.Name : null, variable.Bounds.Lower, variable.Bounds.Upper);
        }

        foreach (DecisionConstraint constraint in constraints)
        {
            int row = program.Builder.AddRow(isNamed ? constraint.Name : null, constraint.Limits.Lower, constraint.Limits.Upper);
            program.AddTo(row, constraint.Value, 1);
        }

        return program;
    }

    public int AddVariable(string role, double lower) =>
        Builder.AddVariable(Name(role, Builder.Costs.Count), lower, double.PositiveInfinity);

    public int AddRow(string role, double lower, double upper) => Builder.AddRow(Name(role, Builder.RowLower.Count), lower, upper);

    public int AddAtMostZero(string role, Affine value) => AddTo(AddRow(role, double.NegativeInfinity, 0), value, 1);

    public int AddZero(string role, Affine value) => AddTo(AddRow(role, 0, 0), value, 1);

    /// <summary>Adds a multiple of a function to a row, and returns the row.</summary>
    public int AddTo(int row, Affine value, double factor)
    {
        foreach ((int column, double coefficient) in value.Terms)
        {
            Builder.Add(row, column, factor * coefficient);
        }

        Builder.RowLower[row] -= factor * value.Constant;
        Builder.RowUpper[row] -= factor * value.Constant;
        ProblemSize.Checked(Builder.EntryValues.Count);
        return row;
    }

    public void AddCost(Affine value, double factor)
    {
        foreach ((int column, double coefficient) in value.Terms)
        {
            Builder.Costs[column] += factor * coefficient;
        }

        Builder.ObjectiveConstant += factor * value.Constant;
    }

    /// <summary>The same function with at most one variable, so that many rows can use it at the cost of one column.</summary>
    public Affine Share(Affine value)
    {
        if (value.Terms.Length <= 1)
        {
            return value;
        }

        Affine shared = Affine.Of(AddVariable("shared", double.NegativeInfinity));
        AddZero("define", value - shared);
        return shared;
    }

    /// <summary>Whether the variables' bounds let sign·value be positive.</summary>
    public bool CanExceedZero(Affine value, int sign) =>
        value.Terms.Sum(term => sign * term.Coefficient * (sign * term.Coefficient > 0 ? Builder.Upper : Builder.Lower)[term.Index]) +
            sign * value.Constant > 0;

    /// <summary>Holds the dual norm of a vector at or below a limit, and returns the rows that its entries are in.</summary>
    public List<SlopeRow> BoundDualNorm(Affine[] entries, GroundNorm norm, Affine limit)
    {
        if (norm == GroundNorm.L2)
        {
            return AddCone(ConeKind.SecondOrder, [limit], entries);
        }

        List<SlopeRow> rows = [];
        List<(Affine Size, int Entry, double Sign)> sizes = [];
        for (int j = 0; j < entries.Length; j++)
        {
            (bool rises, bool falls) = (CanExceedZero(entries[j], 1), CanExceedZero(entries[j], -1));
            if (rises && falls && norm == GroundNorm.LInfinity)
            {
                (Affine plus, Affine minus) = (Affine.Of(AddVariable("plus", 0)), Affine.Of(AddVariable("minus", 0)));
                rows.Add(new SlopeRow(AddZero("split", entries[j] - plus + minus), j, 1));
                sizes.Add((plus + minus, j, 0));
            }
            else
            {
                sizes.AddRange(rises ? [(entries[j], j, 1)] : []);
                sizes.AddRange(falls ? [(-1 * entries[j], j, -1)] : []);
            }
        }

        // The dual of ℓ1 is the largest size, and that of ℓ∞ is their sum.
        int sum = norm == GroundNorm.L1 ? -1 : AddAtMostZero("norm", Affine.Sum(sizes.Select(each => each.Size)) - limit);
        rows.AddRange(
            sizes.Select(each => new SlopeRow(sum < 0 ? AddAtMostZero("norm", each.Size - limit) : sum, each.Entry, each.Sign)));
        return rows;
    }

    /// <summary>The same for the square of the dual norm and twice a product: a rotated cone.</summary>
    public List<SlopeRow> BoundSquaredDualNorm(Affine[] entries, GroundNorm norm, Affine left, Affine right)
    {
        if (norm == GroundNorm.L2 || entries.Length == 1)
        {
            return AddCone(ConeKind.Rotated, [left, right], entries);
        }

        Affine size = Affine.Of(AddVariable("size", double.NegativeInfinity));
        _ = AddCone(ConeKind.Rotated, [left, right], [size]);
        return BoundDualNorm(entries, norm, size);
    }

    /// <summary>Whether no row has a limit so large that the solver would take it for none.</summary>
    public bool IsInRange => !Builder.RowLower.Exists(IsTooLarge) && !Builder.RowUpper.Exists(IsTooLarge);

    /// <summary>Divides each row with such a limit, or its whole cone, by a power of two that brings it in range.</summary>
    public void BringInRange()
    {
        double Size(double limit) => IsTooLarge(limit) ? Math.Abs(limit) : 0;
        double[] sizes = [.. Builder.RowLower.Zip(Builder.RowUpper, (lower, upper) => Math.Max(Size(lower), Size(upper)))];
        foreach (Cone cone in Builder.Cones)
        {
            Array.Fill(sizes, sizes.Skip(cone.FirstRow).Take(cone.RowCount).Max(), cone.FirstRow, cone.RowCount);
        }

        double[] factors = Array.ConvertAll(
            sizes, size => size > 0 ? Math.ScaleB(1, Math.ILogB(Interval.NoLimit) - Math.ILogB(size) - 1) : 1);
        for (int row = 0; row < factors.Length; row++)
        {
            (Builder.RowLower[row], Builder.RowUpper[row]) =
                (factors[row] * Builder.RowLower[row], factors[row] * Builder.RowUpper[row]);
        }

        for (int k = 0; k < Builder.EntryValues.Count; k++)
        {
            Builder.EntryValues[k] *= factors[Builder.EntryRows[k]];
        }
    }

    public LinearProgram Build()
    {
        ProblemSize.RequireFinite(CollectionsMarshal.AsSpan(Builder.EntryValues));
        ProblemSize.RequireFinite([.. Builder.Costs, Builder.ObjectiveConstant]);
        return Builder.Build();
    }

    private static bool IsTooLarge(double limit) => Math.Abs(limit) >= Interval.NoLimit && double.IsFinite(limit);

    private List<SlopeRow> AddCone(ConeKind kind, Affine[] heads, Affine[] entries)
    {
        Affine[] members = [.. heads, .. entries];
        int first = Builder.AddCone(kind, new double[members.Length], Name("cone", Builder.RowLower.Count));
        for (int k = 0; k < members.Length; k++)
        {
            AddTo(first + k, members[k], 1);
        }

        return [.. entries.Select((_, j) => new SlopeRow(first + heads.Length + j, j, 1))];
    }

    private string? Name(string role, int index) => isNamed ? string.Create(CultureInfo.InvariantCulture, $"{role}.{index}") : null;
}
