namespace NwDroEngine;

/// <summary>What loading a <see cref="DecisionRule"/> needs that a file cannot hold.</summary>
public sealed record RuleLoadOptions
{
    internal static RuleLoadOptions Default { get; } = new();

    /// <summary>
    /// The caller's own conditioning or <see cref="Kernel.Custom"/> kernel, for a rule that was fitted with one; other rules ignore it. Of
    /// a kernel only the function is used. Loading checks that it gives the weights that it gave when the rule was saved.
    /// </summary>
    public Conditioning? Conditioning { get; init; }

    /// <summary>The most threads that the rule's decisions use; by default, one for each processor.</summary>
    public int Threads { get; init => field = Require.AtLeast(value, 1, "number of threads"); } = Environment.ProcessorCount;

    /// <summary>
    /// The largest rule to accept, in bytes of the file; 256 MB by default. One that needs over eight times as much memory is refused too.
    /// </summary>
    public long MaxBytes
    {
        get;
        init => field = value > 0 ? value : throw Require.OutOfRange("size limit", value, "positive");
    } = 256L << 20;
}
