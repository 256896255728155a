using System.Diagnostics;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.Sparse;

/// <summary>A symmetric matrix that can write out its lower triangle a column at a time, in elimination order.</summary>
internal unsafe interface IColumnSource
{
    /// <summary>Adds each entry (i, column) with i ≥ column to values[slots[i]].</summary>
    void AddColumn(int column, double* values, int* slots);
}

/// <summary>
/// Left-looking LDLᵀ of a sparse quasi-definite matrix: each supernode is assembled, takes its updates and is factored while
/// it is in cache. Narrow supernodes take the simplicial path, in indexed scalar code; wide ones use the dense kernels.
/// </summary>
internal sealed unsafe class SupernodalLdl
{
    // Below this width in a solve, and this many multiplications in an update, a dense kernel costs more to call than it saves.
    private const int NarrowWidth = 4, SmallUpdate = 200;

    // Rows of an update formed at a time, so that they are still in the second-level cache when they are scattered.
    private const int BufferRows = 192;

    // A supernode whose updates take about 0.1 ms repays waking other threads. Its updates also watch the clock.
    private const double HeavyOperations = 4e6;

    private readonly Supernodes nodes;
    private readonly Budget budget;
    private readonly double* values, pivots, gathered;
    private readonly int* rows, slots;
    private readonly Node* table;
    private readonly Workspace[] workspaces;
    private readonly Action<int, int> updateShare;
    private int current;

    public SupernodalLdl(Supernodes nodes, Arena arena, Budget budget)
    {
        (this.nodes, this.budget, updateShare) = (nodes, budget, UpdateShare);
        int n = nodes.Columns[^1], widest = 0;
        values = arena.Uninitialized(nodes.ValueStarts[^1]);
        pivots = arena.Uninitialized(n);
        gathered = arena.Uninitialized(nodes.Tallest);
        slots = arena.Integers(n);
        rows = arena.Integers(nodes.Rows.Length);
        nodes.Rows.CopyTo(new Span<int>(rows, nodes.Rows.Length));
        table = (Node*)arena.Uninitialized(ArrayLength.Of((long)nodes.Count * sizeof(Node) / sizeof(double)));
        bool anyHeavy = false;
        for (int s = 0; s < nodes.Count; s++)
        {
            double operations = 0;
            foreach (Update update in UpdatesOf(s))
            {
                operations += 2.0 * nodes.Width(update.Source) * update.Count * (nodes.Height(update.Source) - update.First);
            }

            table[s] = new Node(
                values + nodes.ValueStarts[s], rows + nodes.RowStarts[s], nodes.Columns[s], nodes.Width(s), nodes.Height(s),
                operations > HeavyOperations);
            anyHeavy |= table[s].IsHeavy;
            widest = Math.Max(widest, nodes.Width(s));
        }

        workspaces = new Workspace[anyHeavy ? Workers.Count(nodes.Tallest / 32, budget.Options.Threads) : 1];
        for (int w = 0; w < workspaces.Length; w++)
        {
            workspaces[w] = new Workspace(
                arena.Uninitialized(Kernels.ScratchSize(nodes.Tallest, widest)), arena.Uninitialized(BufferRows * widest),
                    arena.Integers(nodes.Tallest));
        }
    }

    /// <summary>Factors the matrix. Each pivot keeps the sign of its diagonal entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(IColumnSource matrix)
    {
        for (int s = 0; s < nodes.Count; s++)
        {
            Node* node = table + s;
            if ((s % 64 == 63 || node->Width >= 16) && budget.OutOfTime)
            {
                return;
            }

            Assemble(matrix, node);
            if (node->IsHeavy && workspaces.Length > 1)
            {
                current = s;
                Workers.For(workspaces.Length, workspaces.Length, updateShare, CancellationToken.None);
            }
            else
            {
                ApplyUpdates(s, 0, node->Height, workspaces[0]);
            }

            if (node->Width == 1)
            {
                double inverse = 1 / (pivots[node->First] = Pivot.Guard(node->Values[0], pivots[node->First]));
                for (int i = 1; i < node->Height; i++)
                {
                    node->Values[i] *= inverse;
                }
            }
            else
            {
                Kernels.Best.Factor(node->Panel, pivots + node->First, workspaces[0].Scratch);
            }
        }
    }

    /// <summary>x = (LDLᵀ)⁻¹·x, in elimination order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double* x)
    {
        Node* end = table + nodes.Count;
        for (Node* node = table; node < end; node++)
        {
            SolveLower(node, x);
        }

        for (Node* node = end - 1; node >= table; node--)
        {
            SolveUpper(node, x);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SolveLower(Node* node, double* x)
    {
        int* index = node->Rows;
        int height = node->Height, width = node->Width;
        if (width >= NarrowWidth)
        {
            double* dense = Gather(node, x);
            Kernels.Best.SolveLower(node->Panel, dense);
            for (int i = 0; i < height; i++)
            {
                x[index[i]] = dense[i];
            }

            return;
        }

        double* column = node->Values;
        for (int j = 0; j < width; j++, column += height)
        {
            double known = x[node->First + j];
            for (int i = j + 1; i < height; i++)
            {
                x[index[i]] -= column[i] * known;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SolveUpper(Node* node, double* x)
    {
        int* index = node->Rows;
        int height = node->Height, width = node->Width;
        double* own = x + node->First, pivot = pivots + node->First;
        if (width >= NarrowWidth)
        {
            double* dense = Gather(node, x);
            for (int j = 0; j < width; j++)
            {
                dense[j] /= pivot[j];
            }

            Kernels.Best.SolveUpper(node->Panel, dense);
            for (int j = 0; j < width; j++)
            {
                own[j] = dense[j];
            }

            return;
        }

        for (int j = width - 1; j >= 0; j--)
        {
            double* column = node->Values + (j * height);
            double value = own[j] / pivot[j];
            for (int i = height - 1; i > j; i--)
            {
                value -= column[i] * x[index[i]];
            }

            own[j] = value;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Gather(Node* node, double* x)
    {
        Debug.Assert(node->Height <= nodes.Tallest);
        double* dense = gathered;
        int* index = node->Rows;
        for (int i = 0, height = node->Height; i < height; i++)
        {
            dense[i] = x[index[i]];
        }

        return dense;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Assemble(IColumnSource matrix, Node* node)
    {
        for (int i = 0; i < node->Height; i++)
        {
            slots[node->Rows[i]] = i;
        }

        double* column = node->Values;
        new Span<double>(column, node->Width * node->Height).Clear();
        for (int j = 0; j < node->Width; j++, column += node->Height)
        {
            matrix.AddColumn(node->First + j, column, slots);
            pivots[node->First + j] = Pivot.Prepare(ref column[j]);
        }
    }

    /// <summary>Threads split the target's rows. Each entry takes the same updates in the same order whoever owns it.</summary>
    private void UpdateShare(int worker, int share)
    {
        // The top rows lie in a triangle and carry half the work.
        Node* node = table + current;
        int Edge(int k) => k == 0 ? 0 : (node->Width / 2) + (int)((long)(node->Height - (node->Width / 2)) * k / workspaces.Length);
        ApplyUpdates(current, Edge(share), Edge(share + 1), workspaces[worker]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyUpdates(int s, int fromSlot, int toSlot, in Workspace workspace)
    {
        Node* target = table + s;
        foreach (Update update in UpdatesOf(s))
        {
            if (target->IsHeavy && budget.OutOfTime)
            {
                return;
            }

            Node* source = table + update.Source;
            Debug.Assert(update.Source < s && update.First + update.Count <= source->Height);
            Debug.Assert(HasRows(target, source, update.First), "An update falls outside its target's pattern.");
            int from = fromSlot == 0 ? update.First : RowsBefore(source, target->Rows[fromSlot]);
            int to = toSlot == target->Height ? source->Height : RowsBefore(source, target->Rows[toSlot]);
            if (source->Width == 1 || (long)source->Width * update.Count * (source->Height - update.First) < SmallUpdate)
            {
                UpdateByColumns(target, source, update, from, to);
            }
            else if (from < to)
            {
                UpdateByProduct(target, source, update, from, to, workspace);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void UpdateByColumns(Node* target, Node* source, Update update, int from, int to)
    {
        int* index = source->Rows, slot = slots;
        double* l = source->Values;
        for (int k = 0; k < source->Width; k++, l += source->Height)
        {
            double pivot = pivots[source->First + k];
            for (int j = update.First; j < update.First + update.Count; j++)
            {
                double* column = target->Values + ((nint)slot[index[j]] * target->Height);
                double factor = l[j] * pivot;
                for (int i = Math.Max(j, from); i < to; i++)
                {
                    column[slot[index[i]]] -= l[i] * factor;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateByProduct(Node* target, Node* source, Update update, int from, int to, in Workspace workspace)
    {
        int* index = source->Rows, places = workspace.Places;
        double* d = pivots + source->First;
        Panel l = source->Panel, right = l.Slice(update.First, 0, update.Count, l.Columns);
        int top = slots[index[from]], left = slots[index[update.First]];
        if (slots[index[to - 1]] - top == to - 1 - from && slots[index[update.First + update.Count - 1]] - left == update.Count - 1)
        {
            // Rows and columns are both unbroken runs in the target, as throughout a dense trailing block.
            Panel block = target->Panel.Slice(top, left, to - from, update.Count);
            Kernels.Best.SubtractProduct(
                block, l.Slice(from, 0, to - from, l.Columns), d, right, from == update.First, workspace.Scratch);
            return;
        }

        for (int first = from; first < to; first += BufferRows)
        {
            int count = Math.Min(BufferRows, to - first);
            var buffer = new Panel(workspace.Buffer, count, update.Count, Arena.Padded(count));
            new Span<double>(buffer.Data, (int)buffer.Stride * update.Count).Clear();
            Kernels.Best.SubtractProduct(
                buffer, l.Slice(first, 0, count, l.Columns), d, right, first == update.First, workspace.Scratch);
            for (int i = 0; i < count; i++)
            {
                places[i] = slots[index[first + i]];
            }

            for (int j = 0; j < update.Count; j++)
            {
                double* column = target->Values + ((nint)slots[index[update.First + j]] * target->Height), change = buffer.Column(j);
                for (int i = Math.Max(0, update.First + j - first); i < count; i++)
                {
                    column[places[i]] += change[i];
                }
            }
        }
    }

    private ReadOnlySpan<Update> UpdatesOf(int s) =>
        nodes.Updates.AsSpan(nodes.UpdateStarts[s], nodes.UpdateStarts[s + 1] - nodes.UpdateStarts[s]);

    /// <summary>Whether the slots lead from each of a source's rows, from the first on, to the same row of the target.</summary>
    private bool HasRows(Node* target, Node* source, int first)
    {
        bool has = true;
        for (int i = first; has && i < source->Height; i++)
        {
            has = (uint)slots[source->Rows[i]] < target->Height && target->Rows[slots[source->Rows[i]]] == source->Rows[i];
        }

        return has;
    }

    private static int RowsBefore(Node* node, int row)
    {
        int found = new ReadOnlySpan<int>(node->Rows, node->Height).BinarySearch(row);
        return found < 0 ? ~found : found;
    }

    /// <summary>All that the inner loops need of a supernode, in half a cache line.</summary>
    private readonly struct Node(double* values, int* rows, int first, int width, int height, bool isHeavy)
    {
        public readonly double* Values = values;
        public readonly int* Rows = rows;
        public readonly int First = first, Width = width, Height = height;
        public readonly bool IsHeavy = isHeavy;

        public Panel Panel => new(Values, Height, Width, Height);
    }

    private readonly struct Workspace(double* scratch, double* buffer, int* places)
    {
        public readonly double* Scratch = scratch, Buffer = buffer;
        public readonly int* Places = places;
    }
}
