using System.Numerics;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Conic;

namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>The ways to begin.</summary>
internal enum Start
{
    /// <summary>Mehrotra's point, the quickest on a well-scaled program.</summary>
    LeastSquares,

    /// <summary>A centred point of size 1, on the homogeneous self-dual model.</summary>
    Homogeneous,

    /// <summary>A centred point of size 1, for an optimum that far bounds and penalties play no part in.</summary>
    Small,

    /// <summary>A centred point as large as the largest bound, for an optimum that lies out there.</summary>
    Large,
}

/// <summary>Where the iteration begins.</summary>
internal static unsafe class StartingPoint
{
    // Every s and z is raised by this multiple of the worst violation, by at least the floor, and then by this share of
    // the mean that balances them. Mehrotra's 1.5 and 0.5 cost 3% more iterations on Netlib.
    private const double Over = 1.1, Floor = 1, Balance = 0.25;

    // A bound counts as far off at this multiple of the largest variable.
    private const double Far = 1e3;

    /// <summary>
    /// Mehrotra's start: the feasible v nearest the origin of the bounds and the y with the least reduced costs, with every s
    /// and z then raised alike until all are positive and their products are of one size.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void LeastSquares(StandardForm form, Point p, Residuals residuals, RefinedSystem linear, Point scratch)
    {
        int n = form.ColumnBlocks, blocks = form.PointBlocks;
        Vector<double>* coneS = p.S + form.BoundBlocks, coneZ = p.Z + form.BoundBlocks;
        for (int j = 0; j < blocks; j++)
        {
            linear.Regularised[j] = j < n ? Vector<double>.One : form.IsInequality[j - n] + new Vector<double>(1e-8);
        }

        // A cone's rows have a slack, like inequalities.
        form.Transform?.Reset(form.System);
        new Span<double>(coneS, (form.PairBlocks - form.BoundBlocks) * Vector<double>.Count).Fill(1);
        form.Transform?.Scatter(coneS, columns: null, (double*)(linear.Regularised + n));
        Origin(form, p);
        linear.Factor();
        residuals.Measure(p);
        Vector<double>* zeros = scratch.S, reduced = scratch.V;
        Blocks.Clear(zeros, blocks);
        form.System.Solve((double*)zeros, (double*)residuals.Row, (double*)scratch.V, (double*)scratch.Y);
        for (int j = 0; j < blocks; j++)
        {
            p.V[j] += j < n ? scratch.V[j] : -form.IsInequality[j - n] * scratch.Y[j - n];
        }

        form.Transform?.Gather((double*)p.V, (double*)scratch.Y, coneS);
        form.System.Solve((double*)form.C, (double*)zeros, (double*)reduced, (double*)p.Y);
        form.Transform?.Gather((double*)reduced, (double*)p.Y, coneZ);
        Vector<double> lowestS = default, lowestZ = default;
        foreach (ref readonly ConePack pack in Packs(form))
        {
            // The solves gave minus the slack of a row, and minus the reduced cost of a column.
            Vector<double>* negated = (pack.AreRows ? coneS : coneZ) + pack.Start;
            Blocks.Combine(negated, -1, negated, 0, pack.Tail + 1);
            lowestS = Vector.MinNative(lowestS, pack.LeastEigenvalue(coneS + pack.Start));
            lowestZ = Vector.MinNative(lowestZ, pack.LeastEigenvalue(coneZ + pack.Start));
        }

        for (int j = 0; j < blocks; j++)
        {
            Vector<double> cost = j < n ? -reduced[j] : p.Y[j - n];
            Vector<double> boxed = form.BoundBlocks > blocks ? -form.Sigma[blocks + j] : default;
            for (int k = j; k < form.BoundBlocks; k += blocks)
            {
                // Between two bounds, a reduced cost of either sign has a multiplier to go to.
                Vector<double> z = form.Sigma[k] * cost;
                lowestS = Vector.MinNative(lowestS, p.S[k] = (form.Sigma[k] * p.V[j]) - form.Beta[k]);
                lowestZ = Vector.MinNative(lowestZ, p.Z[k] = z - (boxed * Vector.MinNative(z, default)));
            }
        }

        Raise(form, p, Math.Max(Floor, Over * Blocks.Max(-lowestS)), Math.Max(Floor, Over * Blocks.Max(-lowestZ)));
    }

    /// <summary>
    /// A start on the central path: v at the origin of the bounds, y = 0, s = <paramref name="size"/> and z = 1. A far bound
    /// or a large cost makes its own s or z larger, and the other smaller to match, so that it disturbs nothing else.
    /// </summary>
    public static void Centred(StandardForm form, Point p, double size)
    {
        Origin(form, p);
        Vector<double> mu = new(size);
        for (int k = 0; k < form.BoundBlocks; k++)
        {
            int j = k % form.PointBlocks;
            Vector<double> distance = (form.Sigma[k] * p.V[j]) - form.Beta[k], present = Vector.Abs(form.Sigma[k]);
            Vector<double> s = Vector.Max(distance, mu / Vector.Max(Vector<double>.One, form.Sigma[k] * form.C[j]));
            (p.S[k], p.Z[k]) = ((present * s) + (Vector<double>.One - present), present * mu / s);
        }

        RaiseCones(form, p, size, 1);
    }

    /// <summary>
    /// Raises either z or s wherever a bound's product is under μ, which frees a point that has jammed against them.
    /// </summary>
    public static void Recentre(StandardForm form, Point p, double mu, bool raisesZ)
    {
        Vector<double>* raised = raisesZ ? p.Z : p.S, partner = raisesZ ? p.S : p.Z;
        for (int k = 0; k < form.BoundBlocks; k++)
        {
            Vector<double> present = Vector.Abs(form.Sigma[k]);
            raised[k] = Vector.Max(raised[k], present * mu / (partner[k] + (Vector<double>.One - present)));
        }
    }

    private static ReadOnlySpan<ConePack> Packs(StandardForm form) => form.Transform?.Packs;

    /// <summary>Moves s and z along the axes of their cones.</summary>
    private static void RaiseCones(StandardForm form, Point p, double raiseS, double raiseZ)
    {
        foreach (ref readonly ConePack pack in Packs(form))
        {
            p.S[form.BoundBlocks + pack.Start] += raiseS * pack.Present;
            p.Z[form.BoundBlocks + pack.Start] += raiseZ * pack.Present;
        }

        form.Unpack(p);
    }

    /// <summary>Clears the point, and moves each v to the value nearest zero that its bounds allow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Origin(StandardForm form, Point p)
    {
        Blocks.Clear(p.V, p.PrimalBlocks + p.DualBlocks);
        for (int k = 0; k < form.BoundBlocks; k++)
        {
            p.V[k < form.PointBlocks ? k : k - form.PointBlocks] += form.Sigma[k] * Vector.MaxNative(form.Beta[k], default);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Raise(StandardForm form, Point p, double raiseS, double raiseZ)
    {
        // A far-off bound would swamp the averages, so it counts as a near one, and its multiplier shrinks to match.
        Vector<double> far = new(Far * Math.Max(raiseS, Blocks.Norm(p.V, form.PointBlocks))), products = default, sumS = default,
            sumZ = default;
        for (int k = 0; k < form.BoundBlocks; k++)
        {
            Vector<double> present = Vector.Abs(form.Sigma[k]);
            Vector<double> s = present * Vector.MinNative(far, p.S[k] + new Vector<double>(raiseS)),
                z = present * (p.Z[k] + new Vector<double>(raiseZ));
            (products, sumS, sumZ) = (products + (s * z), sumS + s, sumZ + z);
        }

        RaiseCones(form, p, raiseS, raiseZ);
        foreach (ref readonly ConePack pack in Packs(form))
        {
            (sumS, sumZ) = (sumS + p.S[form.BoundBlocks + pack.Start], sumZ + p.Z[form.BoundBlocks + pack.Start]);
        }

        double inCones = Blocks.Dot(p.S + form.BoundBlocks, p.Z + form.BoundBlocks, form.PairBlocks - form.BoundBlocks);
        double balance = Balance * (Vector.Sum(products) + inCones);
        double moreS = balance / Math.Max(Vector.Sum(sumZ), Floor), moreZ = balance / Math.Max(Vector.Sum(sumS), Floor);
        RaiseCones(form, p, moreS, moreZ);
        Vector<double> shiftS = new(raiseS + moreS), shiftZ = new(raiseZ + moreZ);
        for (int k = 0; k < form.BoundBlocks; k++)
        {
            Vector<double> present = Vector.Abs(form.Sigma[k]);
            p.S[k] = (present * (p.S[k] + shiftS)) + (Vector<double>.One - present);
            p.Z[k] = present * (p.Z[k] + shiftZ) * Vector.MinNative(Vector<double>.One, far / p.S[k]);
        }
    }
}
