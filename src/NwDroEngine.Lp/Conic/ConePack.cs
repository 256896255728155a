using System.Numerics;
using System.Runtime.CompilerServices;

namespace NwDroEngine.Lp.Conic;

/// <summary>
/// Second-order cones laid out for SIMD, as one register of heads and then the registers of the tails. Small cones lie side by
/// side, one in each lane. A large cone has a pack to itself, with its head in the first lane and its tail across all lanes.
/// What is left over is zero. The algebra is written once for both: only <see cref="Head"/> and <see cref="Total"/> differ.
/// </summary>
internal readonly unsafe struct ConePack(int start, int tail, int coefficients, bool isLarge, bool areRows, int cones)
{
    /// <summary>1 in each lane of the head register that holds a cone's head.</summary>
    public readonly Vector<double> Present = FirstLanes(cones);

    /// <summary>The register of the heads, the number of registers after it, and the first register of coefficients.</summary>
    public readonly int Start = start, Tail = tail, Coefficients = coefficients;

    public readonly bool IsLarge = isLarge, AreRows = areRows;

    /// <summary>The heads of a packed vector, in every lane that their tails use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Head(Vector<double>* u) => IsLarge ? new Vector<double>(*(double*)u) : *u;

    /// <summary>The same for an interior point. A lane with no cone holds the identity, so nothing divides by zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> InteriorHead(Vector<double>* u) => IsLarge ? Head(u) : *u + (Vector<double>.One - Present);

    /// <summary>Completes a sum over the tail registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Total(Vector<double> sum) => IsLarge ? new Vector<double>(Vector.Sum(sum)) : sum;

    /// <summary>The inner product of two tails.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Dot(Vector<double>* u, Vector<double>* v)
    {
        Vector<double> sum = default;
        for (int k = 1; k <= Tail; k++)
        {
            sum += u[k] * v[k];
        }

        return Total(sum);
    }

    /// <summary>result = (head, a·u₁ + b·v₁). The result may be either argument.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(
        Vector<double>* result, Vector<double> head, Vector<double> a, Vector<double>* u, Vector<double> b, Vector<double>* v)
    {
        *result = head * Present;
        for (int k = 1; k <= Tail; k++)
        {
            result[k] = (a * u[k]) + (b * v[k]);
        }
    }

    private static Vector<double> FirstLanes(int count)
    {
        Vector<double> lanes = default;
        new Span<double>(&lanes, Vector<double>.Count)[..count].Fill(1);
        return lanes;
    }
}
