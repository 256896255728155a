#if !NET10_0_OR_GREATER
using System.Runtime.CompilerServices;

namespace NwDroEngine;

/// <summary>The members of <see cref="double"/> and <see cref="Math"/> that the libraries use and older targets lack.</summary>
internal static class MathPolyfills
{
    extension(double)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static double MinNative(double a, double b) => a < b ? a : b;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static double MaxNative(double a, double b) => a > b ? a : b;

#if !NET
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static bool IsFinite(double value) => Math.Abs(value) <= double.MaxValue;

        public static bool IsNegative(double value) => BitConverter.DoubleToInt64Bits(value) < 0;

        public static bool IsNormal(double value) => double.IsFinite(value) && Math.Abs(value) >= PowerOfTwo(1 - Bias);

        public static double Exp2(double value) => Math.Pow(2, value);

        public static double Hypot(double a, double b)
        {
            double larger = Math.Max(Math.Abs(a), Math.Abs(b)), ratio = Math.Min(Math.Abs(a), Math.Abs(b)) / larger;
            return larger == 0 || double.IsInfinity(larger) ? larger : larger * Math.Sqrt(1 + (ratio * ratio));
        }
#endif
    }

#if !NET
    private const int Bias = 1023, FractionBits = 52;

    extension(Math)
    {
        public static double CopySign(double size, double sign) => double.IsNegative(size) == double.IsNegative(sign) ? size : -size;

        public static double Log2(double value) => value > 0 && double.IsFinite(value) && Math.ILogB(value) is var exponent
            ? exponent + (Math.Log(Math.ScaleB(value, -exponent)) / Math.Log(2))
            : Math.Log(value);

        public static double Cbrt(double value)
        {
            // A third is not a double, so the power is a little off. One step of Newton's method mends it.
            double root = Math.CopySign(Math.Pow(Math.Abs(value), 1.0 / 3), value);
            return double.IsNormal(root) ? root - ((root - (value / (root * root))) / 3) : root;
        }

        public static int ILogB(double value)
        {
            int field = (int)(BitConverter.DoubleToInt64Bits(value) >> FractionBits) & 0x7FF;
            return value == 0 ? int.MinValue
                : field == 0x7FF ? int.MaxValue
                : field == 0 ? Math.ILogB(value * PowerOfTwo(FractionBits)) - FractionBits
                : field - Bias;
        }

        public static double ScaleB(double value, int exponent)
        {
            // Steps down stop short of the subnormal range, so that only the last product rounds.
            const int Down = Bias - 2 - FractionBits;
            exponent = Math.Clamp(exponent, -3 * Bias, 3 * Bias);
            for (; exponent > Bias; exponent -= Bias)
            {
                value *= PowerOfTwo(Bias);
            }

            for (; exponent <= -Bias; exponent += Down)
            {
                value *= PowerOfTwo(-Down);
            }

            return value * PowerOfTwo(exponent);
        }

        public static double BitIncrement(double value) => value == 0 ? double.Epsilon
            : value is double.NaN or double.PositiveInfinity ? value
            : BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) + (value > 0 ? 1 : -1));

        public static double BitDecrement(double value) => -Math.BitIncrement(-value);

        public static (int Quotient, int Remainder) DivRem(int dividend, int divisor) => (dividend / divisor, dividend % divisor);
    }

    private static double PowerOfTwo(int exponent) => BitConverter.Int64BitsToDouble((long)(exponent + Bias) << FractionBits);
#endif
}
#endif
