using System.Reflection;
using System.Runtime.Loader;

namespace NwDroEngine.Benchmarks.Peers;

/// <summary>
/// An earlier build of our own libraries, as a peer. The benchmarks' assembly is loaded a second time and bound to that build,
/// so the same source drives both versions, with no reflection inside the timed call.
/// </summary>
internal sealed class Release : AssemblyLoadContext
{
    private const string Variable = "NWDRO_RELEASE";

    private readonly string folder;
    private readonly Assembly benchmarks;

    private Release(string folder)
    {
        this.folder = folder;
        benchmarks = LoadFromAssemblyPath(typeof(Release).Assembly.Location);
    }

    /// <summary>The build in the folder that the environment names, or null if it names none.</summary>
    public static Release? Named { get; } =
        Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } path ? new Release(Path.GetFullPath(path)) : null;

    public static string Hint =>
        $"To compare with an earlier build, set {Variable} to a folder that holds its NwDroEngine.dll and NwDroEngine.Lp.dll.";

    /// <summary>
    /// The same static method, calling the earlier build. Its signature may hold only types of the base library, and its body
    /// only members that the earlier build has.
    /// </summary>
    public T Twin<T>(T method)
        where T : Delegate => ((MethodInfo)benchmarks.ManifestModule.ResolveMethod(method.Method.MetadataToken)!).CreateDelegate<T>();

    protected override Assembly? Load(AssemblyName name) =>
        name.Name is "NwDroEngine" or "NwDroEngine.Lp" ? LoadFromAssemblyPath(Path.Combine(folder, name.Name + ".dll")) : null;
}
