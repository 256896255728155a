using System.Buffers;
using System.Diagnostics;
using System.Numerics;
using System.Runtime.InteropServices;

namespace NwDroEngine.Lp.Simd;

/// <summary>
/// The work space of one solve: pinned managed memory, handed out in cache-line-aligned pieces and returned to the shared
/// pool at once, so that repeated solves allocate almost nothing.
/// </summary>
internal sealed unsafe class Arena : IDisposable
{
    /// <summary>Doubles in a cache line, which is also the widest register.</summary>
    public const int Line = 8;

    // 128 KB holds all of a small solve. Beyond 128 MB, rounding up to the pool's powers of two wastes too much.
    private const int FirstChunk = 1 << 14;
    private const int LaterChunk = 1 << 17;
    private const int LargestPooled = 1 << 24;

    private Chunk? chunks;
    private double* next;
    private long left;

    /// <summary>The count rounded up to whole cache lines.</summary>
    public static int Padded(int count) => ArrayLength.Of(count + (Line - 1L)) & -Line;

    /// <summary>Zeroed doubles, padded to whole cache lines.</summary>
    public double* Zeros(int count)
    {
        double* piece = Uninitialized(count);
        new Span<double>(piece, Padded(count)).Clear();
        return piece;
    }

    /// <summary>Zeroed doubles, to be read a register at a time.</summary>
    public Vector<double>* Vectors(int count) => (Vector<double>*)Zeros(count);

    /// <summary>Room for a matrix whose columns start on cache lines.</summary>
    public Panel Matrix(int rows, int columns) =>
        new(Uninitialized(ArrayLength.Of((long)Padded(rows) * columns)), rows, columns, Padded(rows));

    public int* Integers(int count) => (int*)Uninitialized(count - (count / 2));

    public double* Uninitialized(int count)
    {
        Debug.Assert(count >= 0, "A size must not have overflowed.");
        int size = Padded(count);
        if (size >= left)
        {
            Grow(size);
        }

        left -= size;
        next += size;
        Debug.Assert(next <= (double*)chunks!.Pin.AddrOfPinnedObject() + chunks.Memory.Length, "The piece must be in its chunk.");
        return next - size;
    }

    public void Dispose()
    {
        for (; chunks is not null; chunks = chunks.Previous)
        {
            chunks.Pin.Free();
            if (chunks.Memory.Length <= LargestPooled)
            {
                ArrayPool<double>.Shared.Return(chunks.Memory);
            }
        }

        left = 0;
    }

    private void Grow(int size)
    {
        int length = Math.Max(size + Line, chunks is null ? FirstChunk : LaterChunk);
        double[] memory = length <= LargestPooled
            ? ArrayPool<double>.Shared.Rent(length)
            : GC.AllocateUninitializedArray<double>(length);
        chunks = new Chunk(memory, GCHandle.Alloc(memory, GCHandleType.Pinned), chunks);
        next = (double*)(((nint)chunks.Pin.AddrOfPinnedObject() + 63) & ~(nint)63);
        left = memory.Length - Line;
    }

    private sealed class Chunk(double[] memory, GCHandle pin, Chunk? previous)
    {
        public readonly double[] Memory = memory;
        public readonly Chunk? Previous = previous;
        public GCHandle Pin = pin;
    }
}
