using System.Numerics;

namespace NwDroEngine.Lp.Conic;

/// <summary>
/// Sorts cones into packs, and gives each large one its auxiliary line: a new row for a cone of columns, and a new column for a
/// cone of rows. <see cref="ConeTransform"/> explains those, and the coefficients.
/// </summary>
internal sealed class ConeLayout
{
    // Reflecting a tail gives all its lines the union of their patterns. Beyond this many, an auxiliary line costs less.
    private const int LongestSmallTail = 4;

    private static readonly int Lanes = Vector<double>.Count;

    public ConeLayout(ConeMembers[] cones, int rows, int columns)
    {
        (Rows, Columns, Cones) = (rows, columns, [.. cones.OrderBy(cone => (cone.AreRows, cone.Indices.Length))]);
        List<ConePack> packs = [];
        List<int> auxiliaries = [];
        Places = new (int, int)[Cones.Length];
        for (int first = 0, end; first < Cones.Length; first = end)
        {
            (bool areRows, int tail) = (Cones[first].AreRows, Cones[first].Indices.Length - 1);
            bool isLarge = tail > LongestSmallTail;
            for (end = first; end < Cones.Length && end - first < (isLarge ? 1 : Lanes)
                && Cones[end].AreRows == areRows && Cones[end].Indices.Length == tail + 1; end++)
            {
                Places[end] = (packs.Count, end - first);
            }

            int registers = isLarge ? (tail + Lanes - 1) / Lanes : Math.Max(1, tail);
            packs.Add(new ConePack(Blocks, registers, CoefficientBlocks, isLarge, areRows, end - first));
            auxiliaries.Add(!isLarge ? -1 : areRows ? Columns++ : Rows++);
            Blocks += 1 + registers;
            CoefficientBlocks += registers + (isLarge ? registers : registers * registers);
        }

        (Packs, Auxiliaries) = ([.. packs], [.. auxiliaries]);
    }

    /// <summary>The cones in the order of the packs: those of columns first.</summary>
    public ConeMembers[] Cones { get; }

    /// <summary>The pack and lane of each cone.</summary>
    public (int Pack, int Lane)[] Places { get; }

    public ConePack[] Packs { get; }

    /// <summary>Each pack's auxiliary row or column, or −1.</summary>
    public int[] Auxiliaries { get; }

    /// <summary>The rows, with the auxiliary ones last.</summary>
    public int Rows { get; }

    public int Columns { get; }

    /// <summary>Registers in a packed vector.</summary>
    public int Blocks { get; }

    /// <summary>Registers of coefficients. The first holds ones.</summary>
    public int CoefficientBlocks { get; } = 1;

    /// <summary>The double of a packed vector that holds a cone's member; the head is member 0.</summary>
    public int Slot(int cone, int member)
    {
        int start = Packs[Places[cone].Pack].Start * Lanes;
        return member == 0 ? start + Places[cone].Lane : start + Lanes + InTail(cone, member);
    }

    /// <summary>The coefficient of a tail member in the new head.</summary>
    public int Shear(int cone, int member) => (Packs[Places[cone].Pack].Coefficients * Lanes) + InTail(cone, member);

    /// <summary>
    /// In a small cone, the coefficient of a tail member in another. In a large one, with 1 for the other, the member's entry in
    /// the auxiliary line.
    /// </summary>
    public int Mix(int cone, int member, int other) => Shear(cone, member) + (other * Packs[Places[cone].Pack].Tail * Lanes);

    private int InTail(int cone, int member) =>
        Packs[Places[cone].Pack].IsLarge ? member - 1 : ((member - 1) * Lanes) + Places[cone].Lane;
}
