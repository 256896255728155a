#if !NET
extern alias BaseLibrary;

namespace System.Runtime.CompilerServices;

/// <summary>
/// The compiler slices an array by calling a method of this class that .NET Standard lacks. It prefers the class in the assembly
/// that it is compiling, so each library has a copy, which must also pass on the other members that the compiler calls.
/// </summary>
internal static class RuntimeHelpers
{
    public static int OffsetToStringData => BaseLibrary::System.Runtime.CompilerServices.RuntimeHelpers.OffsetToStringData;

    public static T[] GetSubArray<T>(T[] array, Range range) => new ReadOnlySpan<T>(array)[range].ToArray();

    public static void InitializeArray(Array array, RuntimeFieldHandle data) =>
        BaseLibrary::System.Runtime.CompilerServices.RuntimeHelpers.InitializeArray(array, data);
}
#endif
