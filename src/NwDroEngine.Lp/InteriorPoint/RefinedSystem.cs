using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>Why refinement left a harmful error.</summary>
internal enum SolveFault
{
    None,

    /// <summary>The factors are too inexact: more regularisation would help.</summary>
    Rounding,

    /// <summary>The factored matrix is too far from the true one: less would help.</summary>
    Regularisation,
}

/// <summary>
/// Solves the augmented system for diagonals that may be zero. The back end factors a regularised copy, which then
/// preconditions generalised conjugate residuals on the true matrix. Plain refinement would stall on the few directions
/// where the regularisation outweighs the matrix; a Krylov method removes about one of them in each step.
/// </summary>
internal sealed unsafe class RefinedSystem
{
    private const int MaxSteps = 10;

    // Errors as multiples of the allowance: under the first a factor is trusted, and over the second a step would do harm.
    private const double TrustedError = 0.1, HarmfulError = 30;

    // Near a curved boundary a corrector's solve can be far less exact than the predictor's, and a small error blocks the step.
    private const double TrustedWithCones = 1e-4;

    private readonly StandardForm form;
    private readonly Vector<double>* residual, corrections, images;
    private readonly int n, blocks;
    private double weight;
    private bool? isAccurate;

    public RefinedSystem(StandardForm form, Arena arena)
    {
        (this.form, n, blocks) = (form, form.ColumnBlocks, form.PointBlocks);
        Diagonal = StandardForm.Allocate(arena, blocks);
        Regularised = StandardForm.Allocate(arena, blocks);
        residual = StandardForm.Allocate(arena, blocks);

        // Most solves never touch these, so they cost no memory traffic.
        int length = ArrayLength.Of((long)MaxSteps * blocks * Vector<double>.Count);
        corrections = (Vector<double>*)arena.Uninitialized(length);
        images = (Vector<double>*)arena.Uninitialized(length);
    }

    /// <summary>(D, E), for the caller to fill.</summary>
    public Vector<double>* Diagonal { get; }

    /// <summary>Positive diagonals near them, for the caller to fill.</summary>
    public Vector<double>* Regularised { get; }

    /// <summary>The errors that are harmless in the equations of the columns and of the rows.</summary>
    public (double Columns, double Rows) Allowance { get; set; }

    /// <summary>What has spoiled a solve since the last factorisation, if anything.</summary>
    public SolveFault Fault { get; private set; }

    public void Factor()
    {
        form.System.Factor((double*)Regularised, (double*)(Regularised + n));
        (isAccurate, Fault) = (null, SolveFault.None);
    }

    /// <summary>
    /// Solves for the right-hand side (f, g). If a factor's first solve needs no refinement, the later ones go unchecked.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Vector<double>* rhs, Vector<double>* x, Vector<double>* y)
    {
        Debug.Assert(x + n <= rhs || rhs + blocks <= x, "The solution overlaps the right-hand side.");
        form.System.Solve((double*)rhs, (double*)(rhs + n), (double*)x, (double*)y);
        if (isAccurate == true)
        {
            return;
        }

        Apply(x, y, residual);
        Blocks.Combine(residual, -1, rhs, 1, blocks);
        double error = Error();
        isAccurate ??= error <= (form.Transform is null ? TrustedError : TrustedWithCones);
        if (!(error <= 1))
        {
            // Of the error, the regularisation explains (Regularised − Diagonal) times the solution. The rest is rounding.
            bool isRounding = !(error <= 2 * Bias(x, y));
            error = Refine(x, y, error);
            if (!(error <= HarmfulError) && Fault != SolveFault.Rounding)
            {
                Fault = isRounding ? SolveFault.Rounding : SolveFault.Regularisation;
            }
        }
    }

    private double Bias(Vector<double>* x, Vector<double>* y)
    {
        Vector<double> largest = default;
        for (int k = 0; k < blocks; k++)
        {
            largest = Blocks.MaxAbs(
                largest, (Regularised[k] - Diagonal[k]) * (k < n ? x[k] / Allowance.Columns : y[k - n] / Allowance.Rows));
        }

        return Blocks.Max(largest);
    }

    /// <summary>
    /// Each step adds the correction whose image is orthogonal to the earlier ones. Two steps of little gain end it.
    /// </summary>
    private double Refine(Vector<double>* x, Vector<double>* y, double error)
    {
        weight = Math.Pow(Allowance.Rows / Allowance.Columns, 2);
        double before = Product(residual, residual);
        for (int step = 0, slow = 0; step < MaxSteps && error > 1 && slow < 2; step++)
        {
            Vector<double>* correction = corrections + (step * blocks), image = images + (step * blocks);
            Blocks.Clear(correction, blocks);
            Blocks.Clear(image, blocks);
            form.System.Solve((double*)residual, (double*)(residual + n), (double*)correction, (double*)(correction + n));
            Apply(correction, correction + n, image);
            double original = Product(image, image);
            for (int earlier = 0; earlier < step; earlier++)
            {
                double overlap = Product(image, images + (earlier * blocks));
                Blocks.Combine(image, 1, images + (earlier * blocks), -overlap, blocks);
                Blocks.Combine(correction, 1, corrections + (earlier * blocks), -overlap, blocks);
            }

            double squared = Product(image, image), scale = 1 / Math.Sqrt(squared);
            if (!(squared > 1e-20 * original && double.IsFinite(scale * squared)))
            {
                break;
            }

            Blocks.Combine(image, scale, image, 0, blocks);
            Blocks.Combine(correction, scale, correction, 0, blocks);
            double length = Product(residual, image);
            Blocks.Combine(x, 1, correction, length, n);
            Blocks.Combine(y, 1, correction + n, length, form.RowBlocks);
            Blocks.Combine(residual, 1, image, -length, blocks);
            double after = Product(residual, residual);
            (slow, before, error) = (after > 0.5 * before ? slow + 1 : 0, after, Error());
        }

        return error;
    }

    /// <summary>result = (Aᵀy − D·x, A·x + E·y).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(Vector<double>* x, Vector<double>* y, Vector<double>* result)
    {
        form.System.MultiplyTransposed((double*)y, (double*)result);
        form.System.Multiply((double*)x, (double*)(result + n));
        for (int j = 0; j < n; j++)
        {
            result[j] -= Diagonal[j] * x[j];
        }

        for (int i = 0; i < form.RowBlocks; i++)
        {
            result[n + i] += Diagonal[n + i] * y[i];
        }
    }

    /// <summary>The residual as a multiple of the allowance. A maximum can lose a NaN, so a sum looks for one.</summary>
    private double Error() => double.IsNaN(Blocks.Dot(residual, residual, blocks))
        ? double.NaN
        : Math.Max(Blocks.Norm(residual, n) / Allowance.Columns, Blocks.Norm(residual + n, form.RowBlocks) / Allowance.Rows);

    /// <summary>The inner product in which both kinds of equation count by their allowance.</summary>
    private double Product(Vector<double>* a, Vector<double>* b) =>
        (weight * Blocks.Dot(a, b, n)) + Blocks.Dot(a + n, b + n, form.RowBlocks);
}
