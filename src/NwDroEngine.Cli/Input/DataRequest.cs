namespace NwDroEngine.Cli.Input;

/// <summary>Which rows and columns of which files make up a history.</summary>
internal sealed record DataRequest(string Path)
{
    /// <summary>The <see cref="DateColumn"/> that takes rows as they stand.</summary>
    public const string NoDates = "none";

    /// <summary>The outcome columns; if none, every numeric column of the main file that has no other role.</summary>
    public string[] Outcomes { get; init; } = [];

    public string[] Covariates { get; init; } = [];

    /// <summary>Covariates that are categories even if they look like numbers.</summary>
    public string[] Categories { get; init; } = [];

    public string? Weight { get; init; }

    /// <summary>Whether a file without that column has equal weights, and is not an error.</summary>
    public bool WeightIsOptional { get; init; }

    public string? Table { get; init; }

    public string[] Joins { get; init; } = [];

    public string? JoinTable { get; init; }

    public string? DateColumn { get; init; }

    public int Lag { get; init; }

    public string? From { get; init; }

    public string? To { get; init; }

    public bool DropMissing { get; init; }
}
