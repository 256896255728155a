using NwDroEngine.Lp.Compat;

namespace NwDroEngine.Lp.Simd;

/// <summary>
/// Dense linear algebra at one register width. Every sum runs in an order fixed by index, so results depend on neither
/// alignment nor threads. The kernels skip tiered compilation: its first tier would not inline <see cref="ILanes{TRegister}"/>.
/// </summary>
internal abstract unsafe class Kernels
{
    /// <summary>Columns of the register tile. Two registers by six columns make 12 sums, which hide the latency of a fused
    /// multiply-add and, with three operands, fit the 16 registers of AVX2.</summary>
    protected const int TileColumns = 6;

    /// <summary>Terms of a product taken in one pass: 256 by 6 doubles, 12 KB, stay in the first-level cache.</summary>
    protected const int BlockDepth = 256;

    /// <summary>Rows packed at a time: 192 by 256 doubles, 384 KB, stay in the second-level cache.</summary>
    protected const int BlockRows = 192;

    /// <summary>Columns packed at a time, which bounds the scratch space at about 1.4 MB.</summary>
    protected const int BlockColumns = 504;

    /// <summary>The widest kernels that this machine runs in hardware. Emulated wide registers are slower than none.</summary>
    public static readonly Kernels Best = Runtime.WidestKernels();

    /// <summary>Doubles in a register.</summary>
    public abstract int Width { get; }

    /// <summary>The scratch doubles that a product or factorisation with at most these rows and terms needs.</summary>
    public static int ScratchSize(int rows, int depth) =>
        Math.Min(depth, BlockDepth) * (Math.Min(rows, BlockRows) + Math.Min(rows, BlockColumns) + (4 * Arena.Line)) + Arena.Line;

    /// <summary>
    /// C −= A·diag(d)·Bᵀ. With <paramref name="lowerOnly"/>, tiles wholly above the diagonal are skipped, which with B = A
    /// makes this the rank-k update; the entries above the diagonal are then unspecified.
    /// </summary>
    public abstract void SubtractProduct(in Panel c, in Panel a, double* d, in Panel b, bool lowerOnly, double* scratch);

    /// <summary>y += scale·A·x.</summary>
    public abstract void Multiply(in Panel a, double scale, double* x, double* y);

    /// <summary>y += scale·Aᵀ·x.</summary>
    public abstract void MultiplyTransposed(in Panel a, double scale, double* x, double* y);

    /// <summary>y += scale·Σₖ xₖ·aₖ, where aₖ is the k-th of some listed columns, or of all if the list is null.</summary>
    public abstract void Combine(in Panel a, int* columns, int count, double scale, double* x, double* y);

    /// <summary>yₖ = scale·aₖᵀ·x, for the same columns.</summary>
    public abstract void Dots(in Panel a, int* columns, int count, double scale, double* x, double* y);

    /// <summary>
    /// Overwrites the lower trapezoid of a tall panel [A₁; A₂] with [L₁; L₂], where A₁ = L₁·D·L₁ᵀ, A₂ = L₂·D·L₁ᵀ and L₁ has a
    /// unit diagonal. On entry <paramref name="pivots"/> holds each pivot's floor, with the sign it must have; on return, D.
    /// </summary>
    public abstract void Factor(in Panel a, double* pivots, double* scratch);

    /// <summary>For a factored panel, x₁ = L₁⁻¹·x₁ and then x₂ −= L₂·x₁.</summary>
    public abstract void SolveLower(in Panel l, double* x);

    /// <summary>For a factored panel, x₁ = L₁⁻ᵀ·(x₁ − L₂ᵀ·x₂).</summary>
    public abstract void SolveUpper(in Panel l, double* x);
}
