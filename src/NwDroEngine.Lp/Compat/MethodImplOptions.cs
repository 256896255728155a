#if !NET
using Options = System.Runtime.CompilerServices.MethodImplOptions;

namespace NwDroEngine;

/// <summary>
/// Hides the base library's enumeration, which lacks a member here. An attribute's argument must be a constant, so no extension
/// can supply it. Runtimes that do not know the flag ignore it.
/// </summary>
internal static class MethodImplOptions
{
    public const Options AggressiveInlining = Options.AggressiveInlining;
    public const Options AggressiveOptimization = (Options)512;
    public const Options NoInlining = Options.NoInlining;
}
#endif
