using System.Numerics;
using NwDroEngine.Lp.Conic;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.Tests.Conic;

/// <summary>The packed algebra against its definitions in plain arithmetic, for small cones side by side and for large ones.</summary>
public sealed unsafe class JordanAlgebraTests
{
    [SeededProperty]
    public void The_product_is_as_defined_and_division_undoes_it(int seed)
    {
        using var c = new PackedCones(seed);
        Vector<double>* u = c.Interior(), v = c.Any(), product = c.Zeros(), quotient = c.Zeros();
        foreach (ConePack pack in c.Layout.Packs)
        {
            Vector<double> root = pack.RootDeterminant(u + pack.Start);
            pack.Multiply(u + pack.Start, v + pack.Start, product + pack.Start);
            pack.Divide(product + pack.Start, u + pack.Start, root * root, quotient + pack.Start);
        }

        c.AssertEach(product, k =>
        {
            (double[] a, double[] b) = (c.Read(u, k), c.Read(v, k));
            return [Dot(a, b), .. a.Zip(b, (p, q) => (a[0] * q) + (b[0] * p)).Skip(1)];
        });
        c.AssertEach(quotient, k => c.Read(v, k));
    }

    [SeededProperty]
    public void The_scaling_takes_z_and_s_to_one_point_and_keeps_their_inner_product(int seed)
    {
        using var c = new PackedCones(seed);
        Vector<double>* s = c.Interior(), z = c.Interior(), w = c.Zeros(), lambda = c.Zeros(), fromZ = c.Zeros(), fromS = c.Zeros();
        foreach (ConePack pack in c.Layout.Packs)
        {
            int at = pack.Start;
            Vector<double> sRoot = pack.RootDeterminant(s + at), zRoot = pack.RootDeterminant(z + at),
                eta = Vector.SquareRoot(sRoot / zRoot);
            pack.NesterovTodd(s + at, sRoot, z + at, zRoot, w + at, lambda + at);
            pack.Scale(w + at, 1, eta, z + at, fromZ + at);
            pack.Scale(w + at, -1, Vector<double>.One / eta, s + at, fromS + at);
        }

        c.AssertEach(fromZ, k => c.Read(lambda, k));
        c.AssertEach(fromS, k => c.Read(lambda, k));
        Assert.All(c.Cones, k => Close.To(Dot(c.Read(s, k), c.Read(z, k)), Dot(c.Read(lambda, k), c.Read(lambda, k)), 1e-10));
    }

    [SeededProperty]
    public void The_longest_step_ends_on_the_boundary(int seed)
    {
        using var c = new PackedCones(seed);
        Vector<double>* u = c.Interior(), d = c.Any();
        Assert.All(c.Cones, k =>
        {
            (int p, int lane) = c.Layout.Places[k];
            ConePack pack = c.Layout.Packs[p];
            double inverse = pack.InverseStep(u + pack.Start, pack.RootDeterminant(u + pack.Start), d + pack.Start)[lane];
            double[] direction = c.Read(d, k);
            Close.To(LeastEigenvalue(direction), pack.LeastEigenvalue(d + pack.Start)[lane], 1e-12);
            Assert.Equal(LeastEigenvalue(direction) < 0, inverse > 0);
            if (inverse > 0)
            {
                Close.To(0, LeastEigenvalue([.. c.Read(u, k).Zip(direction, (from, by) => (inverse * from) + by)]), 1e-10);
            }
        });
    }

    [SeededProperty]
    public void A_lifted_point_is_in_its_cone_and_one_inside_stays_where_it_is(int seed)
    {
        var random = new Random(seed);
        foreach (ConeKind kind in Enum.GetValues<ConeKind>())
        {
            double unit = Math.Pow(10, random.Next(-200, 200));
            double[] point = [.. Enumerable.Range(0, random.Next(2, 6)).Select(_ => random.NextDouble() - 0.3)];
            double[] turned = kind == ConeKind.Rotated
                ? [(point[0] + point[1]) / Math.Sqrt(2), (point[0] - point[1]) / Math.Sqrt(2), .. point[2..]]
                : point;
            double[] scaled = [.. point.Select(value => value * unit)], lifted = [.. scaled];
            Close.To(-LeastEigenvalue(turned), ConeGeometry.Violation(kind, scaled) / unit, 1e-14);
            ConeGeometry.Lift(kind, lifted);
            Close.To(Math.Min(0, -LeastEigenvalue(turned)), ConeGeometry.Violation(kind, lifted) / unit, 1e-14);
            Assert.Equal(LeastEigenvalue(turned) >= 0, lifted.SequenceEqual(scaled));
        }
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (p, q) => p * q).Sum();

    private static double LeastEigenvalue(double[] u) => u[0] - Math.Sqrt(Dot(u[1..], u[1..]));

    /// <summary>Cones of random sizes, and packed vectors over them.</summary>
    private sealed class PackedCones : IDisposable
    {
        private readonly Arena arena = new();
        private readonly Random random;

        public PackedCones(int seed)
        {
            random = new Random(seed);
            ConeMembers[] cones =
                [.. Enumerable.Range(0, 24).Select(k => new ConeMembers(k % 5 == 0, new int[random.Next(1, k % 4 == 0 ? 30 : 5)]))];
            Layout = new ConeLayout(cones, rows: 0, columns: 0);
        }

        public ConeLayout Layout { get; }

        public IEnumerable<int> Cones => Enumerable.Range(0, Layout.Cones.Length);

        public Vector<double>* Zeros() => arena.Vectors(Layout.Blocks * Vector<double>.Count);

        public Vector<double>* Any()
        {
            Vector<double>* u = Zeros();
            foreach (int slot in Cones.SelectMany(Slots))
            {
                ((double*)u)[slot] = (4 * random.NextDouble()) - 2;
            }

            return u;
        }

        /// <summary>From well inside to a thousandth from the boundary.</summary>
        public Vector<double>* Interior()
        {
            Vector<double>* u = Any();
            foreach (int k in Cones)
            {
                ((double*)u)[Layout.Slot(k, 0)] += Math.Pow(10, random.Next(-3, 2)) - LeastEigenvalue(Read(u, k));
            }

            return u;
        }

        public double[] Read(Vector<double>* u, int cone) => [.. Slots(cone).Select(slot => ((double*)u)[slot])];

        /// <summary>Each cone has the expected members, and the padding is still zero.</summary>
        public void AssertEach(Vector<double>* u, Func<int, double[]> expected)
        {
            Assert.All(Cones.SelectMany(k => expected(k).Zip(Read(u, k))), pair => Close.To(pair.First, pair.Second, 1e-9));
            Assert.All(
                Enumerable.Range(0, Layout.Blocks * Vector<double>.Count).Except(Cones.SelectMany(Slots)),
                slot => Assert.True(((double*)u)[slot] == 0));
        }

        public void Dispose() => arena.Dispose();

        private IEnumerable<int> Slots(int cone) => Layout.Cones[cone].Indices.Select((_, member) => Layout.Slot(cone, member));
    }
}
