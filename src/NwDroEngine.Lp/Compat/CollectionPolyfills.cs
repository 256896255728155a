#if !NET
namespace NwDroEngine;

/// <summary>
/// The members of arrays, spans and collections that the libraries use, and neither .NET Standard nor Polyfill has.
/// </summary>
internal static class CollectionPolyfills
{
    extension(Array)
    {
        public static int MaxLength => 0x7FEFFFFF;

        public static void Clear(Array array) => Array.Clear(array, 0, array.Length);

        public static void Fill<T>(T[] array, T value) => array.AsSpan().Fill(value);

        public static void Fill<T>(T[] array, T value, int start, int count) => array.AsSpan(start, count).Fill(value);
    }

    public static Span<T> AsSpan<T>(this T[] array, Range range) => array.AsSpan()[range];

    public static int Count<T>(this Span<T> span, T value)
        where T : IEquatable<T> => ((ReadOnlySpan<T>)span).Count(value);

    public static int Count<T>(this ReadOnlySpan<T> span, T value)
        where T : IEquatable<T>
    {
        int count = 0;
        foreach (T item in span)
        {
            count += value.Equals(item) ? 1 : 0;
        }

        return count;
    }

    public static void Replace<T>(this Span<T> span, T old, T replacement)
        where T : IEquatable<T>
    {
        foreach (ref T item in span)
        {
            item = old.Equals(item) ? replacement : item;
        }
    }

    public static bool ContainsAny<T>(this ReadOnlySpan<T> span, T first, T second)
        where T : IEquatable<T> => span.IndexOfAny(first, second) >= 0;
}

/// <summary>A binary min-heap, with the members of the base library's that the libraries use.</summary>
internal sealed class PriorityQueue<TElement, TPriority>
{
    private readonly List<(TElement Element, TPriority Priority)> _heap = [];

    public int Count => _heap.Count;

    public void Enqueue(TElement element, TPriority priority)
    {
        _heap.Add((element, priority));
        for (int child = Count - 1; child > 0 && Precedes(child, (child - 1) / 2); child = (child - 1) / 2)
        {
            Swap(child, (child - 1) / 2);
        }
    }

    public bool TryDequeue(out TElement element, out TPriority priority)
    {
        (element, priority) = Count > 0 ? _heap[0] : default;
        if (Count == 0)
        {
            return false;
        }

        Swap(0, Count - 1);
        _heap.RemoveAt(Count - 1);
        for (int parent = 0, child; (child = (2 * parent) + 1) < Count; parent = child)
        {
            child += child + 1 < Count && Precedes(child + 1, child) ? 1 : 0;
            if (!Precedes(child, parent))
            {
                break;
            }

            Swap(child, parent);
        }

        return true;
    }

    private bool Precedes(int a, int b) => Comparer<TPriority>.Default.Compare(_heap[a].Priority, _heap[b].Priority) < 0;

    private void Swap(int a, int b) => (_heap[a], _heap[b]) = (_heap[b], _heap[a]);
}
#endif
