using FsCheck.Xunit;

namespace NwDroEngine.Testing;

/// <summary>An FsCheck property that sees the same cases on every run.</summary>
public sealed class SeededPropertyAttribute : PropertyAttribute
{
    public SeededPropertyAttribute()
    {
        Replay = "(20210607,1442695040888963407)";
        QuietOnSuccess = true;

        // Integers serve as seeds, so they are drawn from a wide range from the first case on.
        StartSize = 1_000_000;
        EndSize = 1_000_000;
    }
}
