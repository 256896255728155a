using System.Numerics;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Conic;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>
/// All the second-order cones, under Nesterov-Todd scaling. In a cone of columns s is a packed copy of x, and in a cone of rows
/// z is one of y and s one of r. So the back end solves for one of the pair, p, and the other is q − B·p:
/// <code>
/// columns   p = ds   B = W⁻²   q = W⁻¹·(λ\t)   f = η·rd − q
/// rows      p = dz   B = W²    q = W·(λ\t)     g = η·rp + q
/// </code>
/// B·p is taken in the coordinates of <see cref="ConeTransform"/>, where B is diagonal and no large terms cancel.
/// </summary>
internal sealed unsafe class SecondOrderCones(StandardForm form, ConeTransform transform, Point point, Arena arena) : ICone
{
    private readonly ConePack[] packs = transform.Packs;
    private readonly int first = form.BoundBlocks;

    /// <summary>Packed vectors: the scaling point, λ, the diagonal of B, q, and two to work in.</summary>
    private readonly Vector<double>* w = StandardForm.Allocate(arena, transform.Blocks),
        lambda = StandardForm.Allocate(arena, transform.Blocks), pivots = StandardForm.Allocate(arena, transform.Blocks),
        q = StandardForm.Allocate(arena, transform.Blocks), left = StandardForm.Allocate(arena, transform.Blocks),
        right = StandardForm.Allocate(arena, transform.Blocks);

    private readonly Sizes* sizes =
        (Sizes*)StandardForm.Allocate(arena, transform.Packs.Length * sizeof(Sizes) / sizeof(Vector<double>));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scale(Vector<double>* diagonal)
    {
        double* d = (double*)diagonal, e = (double*)(diagonal + form.ColumnBlocks);
        for (int p = 0; p < packs.Length; p++)
        {
            ref readonly ConePack pack = ref packs[p];
            Vector<double>* s = point.S + first + pack.Start, z = point.Z + first + pack.Start, own = pivots + pack.Start;
            Vector<double> sRoot = pack.RootDeterminant(s), zRoot = pack.RootDeterminant(z);
            Vector<double> eta = Vector.SquareRoot(sRoot / zRoot);
            sizes[p] = new Sizes(sRoot, zRoot, eta, Vector<double>.One / eta);
            pack.NesterovTodd(s, sRoot, z, zRoot, w + pack.Start, lambda + pack.Start);

            Vector<double> scale = pack.AreRows ? sRoot / zRoot : zRoot / sRoot, w0 = pack.InteriorHead(w + pack.Start);
            Vector<double> alpha = (2 * w0 * w0) - Vector<double>.One;
            own[0] = scale / alpha;
            for (int k = 1; k <= pack.Tail; k++)
            {
                own[k] = k == 1 && !pack.IsLarge ? scale * alpha : scale;
            }

            if (pack.IsLarge)
            {
                *transform.Auxiliary(p, d, e) = 0.5 / (scale[0] * w0[0] * w0[0]);
            }
        }

        transform.Scatter(pivots, d, e);
        transform.Update(w, form.System);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Eliminate(double share, Vector<double>* target, Vector<double>* rhs, Point d)
    {
        transform.Gather((double*)rhs, (double*)(rhs + form.ColumnBlocks), left);
        for (int p = 0; p < packs.Length; p++)
        {
            ref readonly ConePack pack = ref packs[p];
            Vector<double>* own = q + pack.Start, side = left + pack.Start;
            double sign = pack.AreRows ? 1 : -1;
            pack.Divide(target + first + pack.Start, lambda + pack.Start, sizes[p].S * sizes[p].Z, own);
            pack.Scale(w + pack.Start, sign, pack.AreRows ? sizes[p].Eta : sizes[p].InverseEta, own, own);
            pack.Set(side, *side + (sign * *own), Vector<double>.One, side, new Vector<double>(sign), own);
            transform.InverseTranspose(pack, side);
        }

        transform.Scatter(left, (double*)rhs, (double*)(rhs + form.ColumnBlocks));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Step Recover(double share, Vector<double>* target, Point d)
    {
        Vector<double>* ds = d.S + first, dz = d.Z + first;
        transform.Gather((double*)d.V, (double*)d.Y, left);
        for (int p = 0; p < packs.Length; p++)
        {
            ref readonly ConePack pack = ref packs[p];
            Vector<double>* solved = (pack.AreRows ? dz : ds) + pack.Start, other = (pack.AreRows ? ds : dz) + pack.Start;
            for (int k = 0; k <= pack.Tail; k++)
            {
                solved[k] = left[pack.Start + k];
                other[k] = solved[k] * pivots[pack.Start + k];
            }

            if (pack.IsLarge)
            {
                // The auxiliary unknown is the rank-one part of B·p, and is no part of the direction.
                double* auxiliary = transform.Auxiliary(p, (double*)d.V, (double*)d.Y);
                Vector<double> along = (pack.AreRows ? *auxiliary : -*auxiliary) * Vector<double>.One / pack.Head(w + pack.Start);
                pack.Set(other, *other, Vector<double>.One, other, along, w + pack.Start);
                *auxiliary = 0;
            }

            transform.Inverse(pack, solved);
            transform.Transpose(pack, other);
            pack.Set(other, q[pack.Start] - *other, Vector<double>.One, q + pack.Start, -Vector<double>.One, other);
        }

        form.Unpack(d);
        return MaxStep(d);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Step MaxStep(Point d)
    {
        Vector<double> primal = default, dual = default;
        for (int p = 0; p < packs.Length; p++)
        {
            ref readonly ConePack pack = ref packs[p];
            int at = first + pack.Start;
            primal = Vector.MaxNative(primal, pack.InverseStep(point.S + at, sizes[p].S, d.S + at));
            dual = Vector.MaxNative(dual, pack.InverseStep(point.Z + at, sizes[p].Z, d.Z + at));
        }

        return Step.FromInverses(primal, dual);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetTarget(double multiple, Vector<double>* target)
    {
        foreach (ref readonly ConePack pack in packs.AsSpan())
        {
            pack.Multiply(lambda + pack.Start, lambda + pack.Start, target + first + pack.Start);
        }

        Blocks.Combine(target + first, multiple, target + first, 0, transform.Blocks);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddCorrector(double centre, double curvature, Point d, Vector<double>* target)
    {
        ScaledProduct(d, new Step(1, 1), fromPoint: 0);
        foreach (ref readonly ConePack pack in packs.AsSpan())
        {
            target[first + pack.Start] += centre * pack.Present;
        }

        Blocks.Combine(target + first, 1, left, -curvature, transform.Blocks);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddCentring(Band band, Step step, Point d, Vector<double>* target)
    {
        ScaledProduct(d, step, fromPoint: 1);
        foreach (ref readonly ConePack pack in packs.AsSpan())
        {
            Vector<double>* product = left + pack.Start, own = target + first + pack.Start;
            Vector<double> head = pack.Head(product), norm = Vector.SquareRoot(pack.Dot(product, product));
            Vector<double> larger = band.Correction(head + norm), smaller = band.Correction(head - norm);
            Vector<double> along = 0.5 * (larger - smaller) / Vector.MaxNative(norm, new Vector<double>(1e-300));
            pack.Set(own, *own + (0.5 * (larger + smaller)), Vector<double>.One, own, along, product);
        }
    }

    public double Trace(Vector<double>* target)
    {
        Vector<double> sum = default;
        foreach (ref readonly ConePack pack in packs.AsSpan())
        {
            sum += target[first + pack.Start];
        }

        return Vector.Sum(sum);
    }

    /// <summary>left = (fromPoint·λ + W⁻¹·ds·step)∘(fromPoint·λ + W·dz·step).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScaledProduct(Point d, Step step, double fromPoint)
    {
        Vector<double> weight = new(fromPoint);
        for (int p = 0; p < packs.Length; p++)
        {
            ref readonly ConePack pack = ref packs[p];
            Vector<double>* u = left + pack.Start, v = right + pack.Start, centre = lambda + pack.Start;
            pack.Scale(w + pack.Start, -1, step.Primal * sizes[p].InverseEta, d.S + first + pack.Start, u);
            pack.Scale(w + pack.Start, 1, step.Dual * sizes[p].Eta, d.Z + first + pack.Start, v);
            pack.Set(u, *u + (weight * *centre), Vector<double>.One, u, weight, centre);
            pack.Set(v, *v + (weight * *centre), Vector<double>.One, v, weight, centre);
            pack.Multiply(u, v, u);
        }
    }

    /// <summary>A pack's root determinants of s and z, and the size η = √(S/Z) of its scaling.</summary>
    private readonly record struct Sizes(Vector<double> S, Vector<double> Z, Vector<double> Eta, Vector<double> InverseEta);
}
