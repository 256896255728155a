using System.Diagnostics;

namespace NwDroEngine.Forecasting;

/// <summary>One node of a tree.</summary>
/// <param name="Left">The bins that go to the first child.</param>
/// <param name="Feature">The feature that it splits on, or −1 for a leaf.</param>
/// <param name="Next">Its second child, the first being the next node; or for a leaf, its number from the left.</param>
internal readonly record struct Node(ulong Left, int Feature, int Next);

/// <summary>A binary tree over binned features, with its nodes in preorder. It holds splits only, and no rows.</summary>
internal sealed class Tree(Node[] nodes)
{
    /// <summary>A tree that peels off a few rows at each split stops here, which bounds both the time and the stack.</summary>
    public const int MostDepth = 48;

    public ReadOnlySpan<Node> Nodes => nodes;

    public int LeafCount => (nodes.Length + 1) / 2;

    /// <summary>Moves the rows whose bin is in a set to the front, keeping their order, and returns their number.</summary>
    public static unsafe int Partition(Span<int> rows, byte[] bins, ulong left, Span<int> spare)
    {
        Debug.Assert(spare.Length >= rows.Length, "The spare holds every row that goes right.");
        fixed (int* first = rows, others = spare)
        fixed (byte* column = bins)
        {
            // Each row is written to both sides and counted on one, so there is no branch to mispredict.
            nint kept = 0;
            for (nint i = 0, count = rows.Length; i < count; i++)
            {
                int row = first[i];
                Debug.Assert((uint)row < (uint)bins.Length, "Every row has a bin.");
                first[kept] = row;
                others[i - kept] = row;
                kept += (nint)(left >> column[row]) & 1;
            }

            for (nint i = kept, count = rows.Length; i < count; i++)
            {
                first[i] = others[i - kept];
            }

            return (int)kept;
        }
    }

    public bool Uses(int feature) => Array.Exists(nodes, node => node.Feature == feature);

    /// <summary>The leaf of a point, given the bin of each of its features.</summary>
    public int LeafOf(ReadOnlySpan<byte> point)
    {
        int at = 0;
        for (; nodes[at] is { Feature: >= 0 } node;)
        {
            at = (node.Left >> point[node.Feature] & 1) != 0 ? at + 1 : node.Next;
        }

        return nodes[at].Next;
    }

    /// <summary>Sorts rows by leaf, and writes where each leaf's rows end.</summary>
    public void Sort(byte[][] features, Span<int> rows, Span<int> ends, Span<int> spare)
    {
        Span<int> pending = stackalloc int[MostDepth + 1];
        int start = 0, end = rows.Length, depth = 0;
        pending[0] = end;
        foreach (Node node in nodes)
        {
            if (node.Feature >= 0)
            {
                pending[++depth] = end;
                end = start + Partition(rows[start..end], features[node.Feature], node.Left, spare);
            }
            else
            {
                (ends[node.Next], start, end) = (end, end, pending[depth--]);
            }
        }
    }
}
