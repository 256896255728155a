#if NET
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
#else
using System.Numerics;
#endif
using NwDroEngine.Lp.Simd;

#if NET10_0_OR_GREATER
// An init accessor's signature names this type. A library built against .NET Standard finds it here, where Polyfill put it.
[assembly: System.Runtime.CompilerServices.TypeForwardedTo(typeof(System.Runtime.CompilerServices.IsExternalInit))]
#endif

namespace NwDroEngine.Lp.Compat;

/// <summary>What each target does in its own way.</summary>
internal static class Runtime
{
    public static Kernels WidestKernels() =>
#if NET
        Vector512.IsHardwareAccelerated && Avx512F.IsSupported ? new Kernels<Lanes512, Vector512<double>>()
        : Vector256.IsHardwareAccelerated && Fma.IsSupported ? new Kernels<Lanes256, Vector256<double>>()
        : Vector128.IsHardwareAccelerated ? new Kernels<Lanes128, Vector128<double>>()
#else
        Vector.IsHardwareAccelerated ? new Kernels<PortableLanes, Vector<double>>()
#endif
        : new Kernels<Lanes64, double>();
}
