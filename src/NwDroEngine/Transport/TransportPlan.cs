namespace NwDroEngine;

/// <summary>Weight carried from a point of the first sample to a point of the second.</summary>
/// <param name="From">The zero-based row in the first sample.</param>
/// <param name="To">The zero-based row in the second sample.</param>
/// <param name="Mass">The share of all weight that moves.</param>
public readonly record struct TransportMove(int From, int To, double Mass);

/// <summary>A cheapest way to turn one sample into another.</summary>
public sealed record TransportPlan
{
    internal TransportPlan(double distance, List<TransportMove> moves)
    {
        Distance = distance;
        Moves = moves.AsReadOnly();
    }

    /// <summary>The Wasserstein distance.</summary>
    public double Distance { get; }

    /// <summary>The moves, whose masses sum to 1. In one dimension they run from the least value to the greatest.</summary>
    public IReadOnlyList<TransportMove> Moves { get; }
}
