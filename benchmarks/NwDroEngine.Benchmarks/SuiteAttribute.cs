namespace NwDroEngine.Benchmarks;

/// <summary>Marks a static method that prints a Markdown table, and gives its name on the command line.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class SuiteAttribute(string name) : Attribute
{
    public string Name => name;

    /// <summary>A probe runs only when it is named, and prints no heading: a suite starts it to measure a new process.</summary>
    public bool IsProbe { get; init; }
}
