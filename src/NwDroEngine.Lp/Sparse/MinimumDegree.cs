namespace NwDroEngine.Lp.Sparse;

/// <summary>What a greedy ordering minimises at each step.</summary>
internal enum PivotScore
{
    /// <summary>The approximate degree of Amestoy, Davis and Duff.</summary>
    Degree,

    /// <summary>The approximate fill per eliminated node of Rothberg and Eisenstat.</summary>
    MeanFill,
}

/// <summary>
/// A fill-reducing ordering by approximate minimum degree. Elimination is simulated on the quotient graph: an eliminated
/// node becomes an <i>element</i> that stands for the clique of its neighbours, so no fill is ever stored. Each live
/// variable lists its elements and then its remaining variables; variables with equal lists merge and carry a weight.
/// </summary>
internal sealed class MinimumDegree
{
    private const int None = -1;

    private readonly int n;
    private readonly PivotScore score;
    private readonly int[] start, length, elementCount;

    /// <summary>The nodes that a variable stands for: 0 once it is gone, and negated while it is in the new element.</summary>
    private readonly int[] weight;

    /// <summary>For a variable, a bound on its external degree; for an element, its weight, or None once absorbed.</summary>
    private readonly int[] degree;

    /// <summary>For an element e met in this step, stamp + |e \ new element|.</summary>
    private readonly long[] outside;

    /// <summary>Variables by score, as doubly linked lists.</summary>
    private readonly int[] head, next, previous, bucket;

    /// <summary>The nodes that a variable stands for, as a circular list.</summary>
    private readonly int[] follower;

    private readonly int[] hashHead, order;
    private int[] lists;
    private int listEnd, lowest, ordered, remaining;
    private long stamp = 1;

    private MinimumDegree(Graph graph, PivotScore score)
    {
        (n, this.score) = (graph.NodeCount, score);
        (start, length, elementCount, weight, degree) = (new int[n], new int[n], new int[n], new int[n], new int[n]);
        (head, next, previous, bucket) = (new int[n + 1], new int[n], new int[n], new int[n]);
        (outside, follower, hashHead, order) = (new long[n], new int[n], new int[n], new int[n]);
        lists = GC.AllocateUninitializedArray<int>(ArrayLength.Of((3L * graph.ArcCount / 2) + (2L * n)));
        Array.Fill(head, None);
        Array.Fill(hashHead, None);
        Load(graph);
    }

    /// <summary>The nodes in elimination order, or null if time runs out.</summary>
    public static int[]? Order(Graph graph, PivotScore score, Budget budget)
    {
        var state = new MinimumDegree(graph, score);
        for (int step = 1; state.remaining > 0; step++)
        {
            if (step % 16 == 0 && budget.OutOfTime)
            {
                return null;
            }

            state.Eliminate(state.TakeBest());
        }

        return state.order;
    }

    /// <summary>
    /// Nodes with very many neighbours would be rescanned at every step and end up last anyway, so they go there now.
    /// </summary>
    private void Load(Graph graph)
    {
        int crowded = (int)Math.Max(10 * Math.Sqrt(n), 4.0 * graph.ArcCount / Math.Max(n, 1));
        remaining = n;
        for (int i = 0; i < n; i++)
        {
            follower[i] = i;
            weight[i] = graph[i].Length > crowded ? 0 : 1;
            if (weight[i] == 0)
            {
                order[--remaining] = i;
            }
        }

        for (int i = 0; i < n; i++)
        {
            if (weight[i] != 0)
            {
                start[i] = listEnd;
                foreach (int j in graph[i])
                {
                    lists[listEnd] = j;
                    listEnd += weight[j];
                }

                length[i] = degree[i] = listEnd - start[i];
                Enqueue(i, degree[i]);
            }
        }
    }

    private int TakeBest()
    {
        while (head[lowest] == None)
        {
            lowest++;
        }

        int best = head[lowest];
        Dequeue(best);
        return best;
    }

    private void Eliminate(int pivot)
    {
        Emit(pivot);
        Span<int> element = FormElement(pivot);
        MeasureOverlaps(element);
        foreach (int i in element)
        {
            Prune(i, pivot);
        }

        stamp += n + 1;
        MergeTwins(element);
        Rescore(pivot, element);
    }

    /// <summary>Puts a variable, and all that it stands for, next in the order.</summary>
    private void Emit(int variable)
    {
        remaining -= Math.Abs(weight[variable]);
        weight[variable] = 0;
        int node = variable;
        do
        {
            order[ordered++] = node;
            node = follower[node];
        }
        while (node != variable);
    }

    /// <summary>The new element is the union of the pivot's variables and of its elements, which it absorbs.</summary>
    private Span<int> FormElement(int pivot)
    {
        if (listEnd > lists.Length - n)
        {
            Array.Resize(ref lists, (int)Math.Min(2L * lists.Length, Array.MaxLength));
        }

        int first = listEnd;
        Span<int> own = lists.AsSpan(start[pivot], length[pivot]);
        foreach (int e in own[..elementCount[pivot]])
        {
            if (degree[e] != None)
            {
                Collect(lists.AsSpan(start[e], length[e]));
                degree[e] = None;
            }
        }

        Collect(own[elementCount[pivot]..]);
        start[pivot] = first;
        return lists.AsSpan(first..listEnd);
    }

    private void Collect(Span<int> variables)
    {
        foreach (int i in variables)
        {
            if (weight[i] > 0)
            {
                weight[i] = -weight[i];
                lists[listEnd++] = i;
                Dequeue(i);
            }
        }
    }

    /// <summary>Finds, for every element that meets the new one, the weight that it has outside it.</summary>
    private void MeasureOverlaps(Span<int> element)
    {
        (long[] outside, int[] degree, long stamp) = (this.outside, this.degree, this.stamp);
        foreach (int i in element)
        {
            int negatedWeight = weight[i];
            foreach (int e in lists.AsSpan(start[i], elementCount[i]))
            {
                if (degree[e] != None)
                {
                    outside[e] = (outside[e] >= stamp ? outside[e] : stamp + degree[e]) + negatedWeight;
                }
            }
        }
    }

    /// <summary>Drops from a variable's list all that the new element covers, and bounds its degree by what is left.</summary>
    private void Prune(int i, int pivot)
    {
        (long[] outside, int[] degree, int[] weight) = (this.outside, this.degree, this.weight);
        Span<int> list = lists.AsSpan(start[i], length[i]);
        int kept = 0;
        long external = 0;
        uint hash = 0;
        foreach (int e in list[..elementCount[i]])
        {
            if (degree[e] == None || outside[e] == stamp)
            {
                degree[e] = None;
                continue;
            }

            external += outside[e] - stamp;
            hash += (uint)(list[kept++] = e);
        }

        int elements = kept;
        foreach (int j in list[elementCount[i]..])
        {
            if (weight[j] > 0)
            {
                external += weight[j];
                hash += (uint)(list[kept++] = j);
            }
        }

        if (kept == 0)
        {
            // It has no neighbour outside the new element, so it goes with the pivot at no extra fill.
            Emit(i);
            return;
        }

        // There is room for the new element: the pivot, or an element that it absorbed, has just left the list.
        list[kept] = list[elements];
        list[elements] = list[0];
        list[0] = pivot;
        (elementCount[i], length[i], degree[i]) = (elements + 1, kept + 1, (int)Math.Min(degree[i], external));
        bucket[i] = (int)(hash % (uint)n);
        next[i] = hashHead[bucket[i]];
        hashHead[bucket[i]] = i;
    }

    /// <summary>Merges variables of the new element whose lists are equal. Only those with the same hash are compared.</summary>
    private void MergeTwins(Span<int> element)
    {
        foreach (int member in element)
        {
            if (weight[member] == 0)
            {
                continue;
            }

            for (int i = hashHead[bucket[member]]; i != None && next[i] != None; i = next[i], stamp++)
            {
                foreach (int node in lists.AsSpan(start[i], length[i]))
                {
                    outside[node] = stamp;
                }

                for (int before = i, j = next[i]; j != None; j = next[before])
                {
                    if (length[j] == length[i] && elementCount[j] == elementCount[i] && IsAllStamped(j))
                    {
                        (weight[i], weight[j]) = (weight[i] + weight[j], 0);
                        (follower[i], follower[j]) = (follower[j], follower[i]);
                        next[before] = next[j];
                    }
                    else
                    {
                        before = j;
                    }
                }
            }

            hashHead[bucket[member]] = None;
        }
    }

    private bool IsAllStamped(int variable)
    {
        foreach (int node in lists.AsSpan(start[variable], length[variable]))
        {
            if (outside[node] != stamp)
            {
                return false;
            }
        }

        return true;
    }

    private void Rescore(int pivot, Span<int> element)
    {
        int kept = 0, size = 0;
        foreach (int i in element)
        {
            if (weight[i] != 0)
            {
                size += weight[i] = -weight[i];
                element[kept++] = i;
            }
        }

        (length[pivot], degree[pivot], listEnd) = (kept, size, start[pivot] + kept);
        foreach (int i in element[..kept])
        {
            // Eliminating i joins its d neighbours, of which the c in the new element are joined already. The square root of
            // that fill, d² − c², is on the scale of a degree and so fits the same buckets.
            double c = size - weight[i], d = degree[i] = Math.Min(degree[i] + size, remaining) - weight[i];
            Enqueue(i, score == PivotScore.Degree ? degree[i] : (int)Math.Sqrt(((d * d) - (c * c)) / weight[i]));
        }
    }

    private void Enqueue(int i, int key)
    {
        (bucket[i], previous[i], next[i]) = (key, None, head[key]);
        if (head[key] != None)
        {
            previous[head[key]] = i;
        }

        head[key] = i;
        lowest = Math.Min(lowest, key);
    }

    private void Dequeue(int i)
    {
        (previous[i] == None ? ref head[bucket[i]] : ref next[previous[i]]) = next[i];
        if (next[i] != None)
        {
            previous[next[i]] = previous[i];
        }
    }
}
