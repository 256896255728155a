#if !NET
using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;

namespace NwDroEngine;

/// <summary>The other members of the base library that the libraries use, and neither .NET Standard nor Polyfill has.</summary>
internal static class SystemPolyfills
{
    extension(string)
    {
        public static string Create(IFormatProvider provider, FormattableString text) =>
            string.Format(new RoundTripFormat(provider), text.Format, text.GetArguments());
    }

    extension(OperatingSystem)
    {
        public static bool IsBrowser() => RuntimeInformation.IsOSPlatform(OSPlatform.Create("BROWSER"));

        public static bool IsWasi() => RuntimeInformation.IsOSPlatform(OSPlatform.Create("WASI"));
    }

    extension(File)
    {
        /// <summary>.NET Standard cannot read a link, so every path counts as a plain file.</summary>
        public static FileSystemInfo? ResolveLinkTarget(string path, bool returnFinalTarget) => null;
    }

    extension(GC)
    {
        /// <summary>.NET Standard cannot tell how much memory there is, so this gives the address space.</summary>
        public static (long TotalAvailableMemoryBytes, long _) GetGCMemoryInfo() =>
            (IntPtr.Size == 4 ? int.MaxValue : long.MaxValue, 0);
    }

    extension(BitOperations)
    {
        public static uint RoundUpToPowerOf2(uint value) => value <= 1 ? value : 2u << BitOperations.Log2(value - 1);

        public static int Log2(ulong value) => 63 - BitOperations.LeadingZeroCount(value | 1);

        public static int LeadingZeroCount(ulong value)
        {
            for (int shift = 1; shift < 64; shift *= 2)
            {
                value |= value >> shift;
            }

            return BitOperations.PopCount(~value);
        }

        public static int TrailingZeroCount(ulong value) => BitOperations.PopCount(~value & (value - 1));

        /// <summary>Counts in fields of 2, 4 and 8 bits, and adds the bytes up with one product.</summary>
        public static int PopCount(ulong value)
        {
            value -= (value >> 1) & 0x5555555555555555;
            value = (value & 0x3333333333333333) + ((value >> 2) & 0x3333333333333333);
            return (int)((((value + (value >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101) >> 56);
        }
    }

    /// <summary>Writes a double with all the digits that it needs to read back. .NET Framework would stop at 15.</summary>
    private sealed class RoundTripFormat(IFormatProvider provider) : IFormatProvider, ICustomFormatter
    {
        public object? GetFormat(Type type) => type == typeof(ICustomFormatter) ? this : provider.GetFormat(type);

        public string Format(string? format, object? value, IFormatProvider _)
        {
            string text = (value as IFormattable)?.ToString(format, provider) ?? value?.ToString() ?? "";
            bool isCut = value is double number && string.IsNullOrEmpty(format)
                && !(double.TryParse(text, NumberStyles.Float, provider, out double read) && read.Equals(number));
            return isCut ? ((double)value!).ToString("G17", provider) : text;
        }
    }
}
#endif
