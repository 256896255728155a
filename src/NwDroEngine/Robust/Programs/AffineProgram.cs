using System.Globalization;
using System.Runtime.InteropServices;
using NwDroEngine.Lp;
using NwDroEngine.Lp.Modeling;

namespace NwDroEngine.Robust;

/// <summary>A linear program under construction, in terms of affine functions. Names are made only if it is to be exported.</summary>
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

    public void AddAtMostZero(string role, Affine value) => AddTo(AddRow(role, double.NegativeInfinity, 0), value, 1);

    public void AddZero(string role, Affine value) => AddTo(AddRow(role, 0, 0), value, 1);

    public void AddTo(int row, Affine value, double factor)
    {
        foreach ((int column, double coefficient) in value.Terms)
        {
            Builder.Add(row, column, factor * coefficient);
        }

        Builder.RowLower[row] -= factor * value.Constant;
        Builder.RowUpper[row] -= factor * value.Constant;
        ProblemSize.Checked(Builder.EntryValues.Count);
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

    /// <summary>Holds the dual norm of a vector at or below a variable.</summary>
    public void BoundDualNorm(IEnumerable<Affine> entries, GroundNorm norm, int limit)
    {
        List<Affine> sizes = [];
        foreach (Affine entry in entries)
        {
            (bool rises, bool falls) = (CanExceedZero(entry, 1), CanExceedZero(entry, -1));
            if (rises && falls && norm == GroundNorm.LInfinity)
            {
                (Affine plus, Affine minus) = (Affine.Of(AddVariable("plus", 0)), Affine.Of(AddVariable("minus", 0)));
                AddZero("split", entry - plus + minus);
                sizes.Add(plus + minus);
            }
            else
            {
                sizes.AddRange(rises ? [entry] : []);
                sizes.AddRange(falls ? [-1 * entry] : []);
            }
        }

        // The dual of ℓ1 is the largest size, and that of ℓ∞ is their sum.
        foreach (Affine size in norm == GroundNorm.L1 ? sizes : [Affine.Sum(sizes)])
        {
            AddAtMostZero("norm", size - Affine.Of(limit));
        }
    }

    public LinearProgram Build()
    {
        ProblemSize.RequireFinite(CollectionsMarshal.AsSpan(Builder.EntryValues));
        ProblemSize.RequireFinite([.. Builder.Costs, Builder.ObjectiveConstant]);
        return Builder.Build();
    }

    private string? Name(string role, int index) => isNamed ? string.Create(CultureInfo.InvariantCulture, $"{role}.{index}") : null;
}
