using System.Numerics;
using System.Runtime.CompilerServices;

namespace NwDroEngine.Lp.Conic;

/// <summary>
/// The Euclidean Jordan algebra of the second-order cone, on a pack. A vector u = (u₀, u₁) has the eigenvalues u₀ ± ‖u₁‖ and
/// the determinant uᵀJu, with J = diag(1, −I). It is in the cone when both eigenvalues are nonnegative. The identity is (1, 0).
/// Every pointer is to the pack's first register, and a result may take the place of an argument.
/// </summary>
internal static unsafe class JordanAlgebra
{
    // A point that rounding has put on the boundary is taken to be this share of its head inside.
    private const double Inside = 1e-16;

    /// <summary>u∘v = (uᵀv, u₀v₁ + v₀u₁).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(in this ConePack pack, Vector<double>* u, Vector<double>* v, Vector<double>* result)
    {
        Vector<double> u0 = pack.Head(u), v0 = pack.Head(v);
        pack.Set(result, (u0 * v0) + pack.Dot(u, v), u0, v, v0, u);
    }

    /// <summary>The x with u∘x = v, for an interior u of known determinant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Divide(
        in this ConePack pack, Vector<double>* v, Vector<double>* u, Vector<double> determinant, Vector<double>* result)
    {
        Vector<double> u0 = pack.InteriorHead(u), inverse = Vector<double>.One / u0;
        Vector<double> x0 = ((u0 * pack.Head(v)) - pack.Dot(u, v)) / determinant;
        pack.Set(result, x0, inverse, v, -x0 * inverse, u);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> LeastEigenvalue(in this ConePack pack, Vector<double>* u) =>
        pack.Head(u) - Vector.SquareRoot(pack.Dot(u, u));

    /// <summary>√(uᵀJu) of an interior point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> RootDeterminant(in this ConePack pack, Vector<double>* u)
    {
        Vector<double> head = pack.InteriorHead(u), norm = Vector.SquareRoot(pack.Dot(u, u));
        return Vector.SquareRoot(Vector.MaxNative(head - norm, Inside * head) * (head + norm));
    }

    /// <summary>
    /// The Nesterov-Todd point w of s and z, with determinant 1, and λ = W·z = W⁻¹·s, given their root determinants. With
    /// s̄ and z̄ scaled to determinant 1 and γ = √((1 + s̄ᵀz̄)/2), w = (s̄ + J·z̄)/2γ. λ is formed without W, so nothing cancels.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void NesterovTodd(
        in this ConePack pack, Vector<double>* s, Vector<double> sRoot, Vector<double>* z, Vector<double> zRoot, Vector<double>* w,
        Vector<double>* lambda)
    {
        Vector<double> one = Vector<double>.One, sUnit = one / sRoot, zUnit = one / zRoot;
        Vector<double> s0 = pack.InteriorHead(s) * sUnit, z0 = pack.InteriorHead(z) * zUnit;
        Vector<double> gamma = Vector.SquareRoot(Vector.MaxNative(one, 0.5 * (one + (s0 * z0) + (pack.Dot(s, z) * sUnit * zUnit))));
        Vector<double> half = new Vector<double>(0.5) / gamma, size = Vector.SquareRoot(sRoot * zRoot);
        Vector<double> share = size / (s0 + z0 + gamma + gamma);
        pack.Set(lambda, size * gamma, share * (gamma + z0) * sUnit, s, share * (gamma + s0) * zUnit, z);
        pack.Set(w, default, half * sUnit, s, -half * zUnit, z);
        *w = Vector.SquareRoot(one + pack.Dot(w, w)) * pack.Present;
    }

    /// <summary>
    /// factor × [w₀, ±w₁ᵀ; ±w₁, I + w₁w₁ᵀ/(1 + w₀)]·u, a hyperbolic rotation. It is W·u for the sign + and the factor η, and
    /// W⁻¹·u for − and 1/η.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(
        in this ConePack pack, Vector<double>* w, double sign, Vector<double> factor, Vector<double>* u, Vector<double>* result)
    {
        Vector<double> w0 = pack.InteriorHead(w), u0 = pack.Head(u), along = pack.Dot(w, u);
        pack.Set(
            result, factor * ((w0 * u0) + (sign * along)), factor, u, factor * ((sign * u0) + (along / (Vector<double>.One + w0))), w);
    }

    /// <summary>
    /// 1/α for the longest step α that keeps u + α·d in the cone, or at most zero if every step does. It is minus the least
    /// eigenvalue of d after the rotation that takes u to the identity.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> InverseStep(in this ConePack pack, Vector<double>* u, Vector<double> root, Vector<double>* d)
    {
        Vector<double> unit = Vector<double>.One / root, u0 = pack.InteriorHead(u) * unit, d0 = pack.Head(d);
        Vector<double> head = (u0 * d0) - (pack.Dot(u, d) * unit), along = (head + d0) / (u0 + Vector<double>.One) * unit,
            squares = default;
        for (int k = 1; k <= pack.Tail; k++)
        {
            Vector<double> tail = d[k] - (along * u[k]);
            squares += tail * tail;
        }

        return (Vector.SquareRoot(pack.Total(squares)) - head) * unit;
    }
}
