using System.Diagnostics;
using System.Numerics;
using NwDroEngine.Lp.Conic;
using NwDroEngine.Lp.Kkt;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>
/// The program as the iteration sees it, and the notation of this folder.
/// <code>
/// primal   min cᵀv        M·v = b,   σ·v − s = β,    s ≥ 0
/// dual     max bᵀy + βᵀz  Mᵀy + Σσ·z = c,            z ≥ 0
///
/// v = (x, r)  the variables, then the value of each inequality row     M = [A, −I]
/// b           the value of each equality row, and 0 elsewhere          y  a multiplier for each row
/// σ           +1 for a lower bound, −1 for an upper, 0 for none        β  σ times the bound
/// s, z        the slack and multiplier of each bound                   μ  the mean of s·z
/// </code>
/// Bounds come in sides, each as long as v: one for every first bound, and another if anything has two. An absent bound
/// keeps s = 1 and z = 0, and each part is padded likewise, so that every pass is a plain loop over whole registers.
/// After the sides, s and z hold the second-order cones, packed. There σ = 0, and a cone's rows read A·x − r = b, its apex.
/// </summary>
internal sealed unsafe class StandardForm
{
    /// <summary>How many of the two cost limits extended precision is known to exceed.</summary>
    private int refusals;
    private int boundCount;

    public StandardForm(IKktSystem system, int rows, int columns, bool hasSecondSide, Arena arena)
    {
        (System, Rows, Columns) = (system, rows, columns);
        ColumnBlocks = Arena.Padded(columns) / Vector<double>.Count;
        RowBlocks = Arena.Padded(rows) / Vector<double>.Count;
        PointBlocks = ColumnBlocks + RowBlocks;
        BoundBlocks = hasSecondSide ? 2 * PointBlocks : PointBlocks;
        C = Allocate(arena, PointBlocks);
        B = Allocate(arena, RowBlocks);
        IsInequality = Allocate(arena, RowBlocks);
        Sigma = Allocate(arena, BoundBlocks);
        Beta = Allocate(arena, BoundBlocks);
    }

    public IKktSystem System { get; private set; }

    /// <summary>Makes the same system in extended precision, or null if that costs too much.</summary>
    public Func<bool, IKktSystem?>? Extend { private get; set; }

    public bool IsExtended { get; private set; }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>Registers in x, which is also where r starts.</summary>
    public int ColumnBlocks { get; }

    /// <summary>Registers in r, b and y.</summary>
    public int RowBlocks { get; }

    /// <summary>Registers in v, and in one side of the bounds.</summary>
    public int PointBlocks { get; }

    /// <summary>Registers in the sides of the bounds, which is also where the second-order cones start.</summary>
    public int BoundBlocks { get; }

    /// <summary>Registers in s and z.</summary>
    public int PairBlocks => BoundBlocks + (Transform?.Blocks ?? 0);

    /// <summary>The number of bounds and cones, which is sᵀz/μ on the central path.</summary>
    public int Degree => boundCount + (Transform?.Count ?? 0);

    /// <summary>The second-order cones, if there are any. The system's matrix is then the transformed one.</summary>
    public ConeTransform? Transform { get; init; }

    public Vector<double>* C { get; }

    public Vector<double>* B { get; }

    /// <summary>1 for a row that has an r, and 0 for an equality.</summary>
    public Vector<double>* IsInequality { get; }

    public Vector<double>* Sigma { get; }

    public Vector<double>* Beta { get; }

    /// <summary>The largest right-hand side or finite bound, and at least 1.</summary>
    public double LargestBound => Math.Max(1, Math.Max(Blocks.Norm(B, RowBlocks), Blocks.Norm(Beta, BoundBlocks)));

    /// <summary>A constant in the objective, which matters to the relative gap.</summary>
    public double Offset { get; init; }

    /// <summary>The size under which an objective counts as zero in the relative gap.</summary>
    public double ObjectiveUnit { get; init; } = 1;

    public static Vector<double>* Allocate(Arena arena, int blocks) =>
        arena.Vectors(ArrayLength.Of((long)blocks * Vector<double>.Count));

    /// <summary>
    /// Changes to extended precision for good; false if nothing changed. A run that is nearly done can afford a costlier system.
    /// </summary>
    public bool TryExtend(bool isNearlyDone)
    {
        if (IsExtended || refusals > (isNearlyDone ? 1 : 0))
        {
            return false;
        }

        IKktSystem? extended = Extend?.Invoke(isNearlyDone);
        (System, IsExtended, refusals) = (extended ?? System, extended is not null, isNearlyDone ? 2 : 1);
        return IsExtended;
    }

    /// <summary>rows = A·x and columns = Aᵀy.</summary>
    public void Multiply(Point p, Vector<double>* rows, Vector<double>* columns)
    {
        if (Transform is not null)
        {
            Transform.MultiplyOriginal(System, (double*)p.V, (double*)p.Y, (double*)rows, (double*)columns);
            return;
        }

        System.Multiply((double*)p.V, (double*)rows);
        System.MultiplyTransposed((double*)p.Y, (double*)columns);
    }

    /// <summary>Copies the cones' s to their part of v, and the z of the cones of rows to y.</summary>
    public void Unpack(Point p)
    {
        Transform?.Scatter(p.S + BoundBlocks, (double*)p.V, (double*)(p.V + ColumnBlocks));
        Transform?.Scatter(p.Z + BoundBlocks, columns: null, (double*)p.Y);
    }

    public void SetColumn(int j, double cost, double lower, double upper)
    {
        Debug.Assert((uint)j < Columns);
        ((double*)C)[j] = cost;
        SetBounds(j, lower, upper);
    }

    /// <summary>Sets a row's bounds, of which at least one must be finite.</summary>
    public void SetRow(int i, double lower, double upper)
    {
        Debug.Assert((uint)i < Rows);
        if (lower == upper)
        {
            ((double*)B)[i] = lower;
            return;
        }

        ((double*)IsInequality)[i] = 1;
        SetBounds((ColumnBlocks * Vector<double>.Count) + i, lower, upper);
    }

    private void SetBounds(int k, double lower, double upper)
    {
        double* sigma = (double*)Sigma, beta = (double*)Beta;
        if (double.IsFinite(lower))
        {
            (sigma[k], beta[k]) = (1, lower);
            k += PointBlocks * Vector<double>.Count;
            boundCount++;
        }

        if (double.IsFinite(upper))
        {
            Debug.Assert(k < BoundBlocks * Vector<double>.Count, "Two bounds need a second side.");
            (sigma[k], beta[k]) = (-1, -upper);
            boundCount++;
        }
    }
}
