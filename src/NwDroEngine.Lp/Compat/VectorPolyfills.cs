#if !NET10_0_OR_GREATER
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
#if NET
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
#endif

namespace NwDroEngine;

/// <summary>The members of <see cref="Vector"/> that the libraries use and older targets lack.</summary>
internal static unsafe class VectorPolyfills
{
    extension(Vector)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> MinNative(Vector<double> a, Vector<double> b) => Vector.Min(a, b);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> MaxNative(Vector<double> a, Vector<double> b) => Vector.Max(a, b);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> ClampNative(Vector<double> value, Vector<double> least, Vector<double> most) =>
            Vector.Min(Vector.Max(value, least), most);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> IsZero(Vector<double> value) => Vector.AsVectorDouble(Vector.Equals(value, Vector<double>.Zero));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> MultiplyAddEstimate(Vector<double> a, Vector<double> b, Vector<double> c) =>
#if NET
            Fma.IsSupported && Vector<double>.Count == 4 ? Fma.MultiplyAdd(
                a.AsVector256(), b.AsVector256(), c.AsVector256()).AsVector() :
#endif
            (a * b) + c;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> Create(ReadOnlySpan<double> values) =>
            Unsafe.As<double, Vector<double>>(ref MemoryMarshal.GetReference(values[..Vector<double>.Count]));

        public static Vector<double> Exp(Vector<double> value)
        {
            for (int lane = 0; lane < Vector<double>.Count; lane++)
            {
                Lane(ref value, lane) = Math.Exp(Lane(ref value, lane));
            }

            return value;
        }

        public static Vector<double> Log(Vector<double> value)
        {
            for (int lane = 0; lane < Vector<double>.Count; lane++)
            {
                Lane(ref value, lane) = Math.Log(Lane(ref value, lane));
            }

            return value;
        }

#if !NET
        public static double Sum(Vector<double> value)
        {
            double sum = 0;
            for (int lane = 0; lane < Vector<double>.Count; lane += 2)
            {
                sum += Lane(ref value, lane) + Lane(ref value, lane + 1);
            }

            return sum;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> Load(double* source) => *(Vector<double>*)source;
#endif
    }

#if !NET
    extension(Vector<double> vector)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> operator /(Vector<double> a, double b) => a / new Vector<double>(b);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(double* target) => *(Vector<double>*)target = vector;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void CopyTo(Span<double> target) =>
            Unsafe.As<double, Vector<double>>(ref target[..Vector<double>.Count][0]) = vector;
    }
#endif

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double Lane(ref Vector<double> vector, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Vector<double>, double>(ref vector), lane);
}
#endif
