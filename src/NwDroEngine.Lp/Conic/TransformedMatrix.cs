using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NwDroEngine.Lp.Kkt;

namespace NwDroEngine.Lp.Conic;

/// <summary>
/// The matrix that the back ends see when there are cones: each cone's lines are replaced by combinations of them, as
/// <see cref="ConeTransform"/> says. Its pattern is fixed. Each entry that changes is a short sum of terms, and a term is an
/// original entry times a row's coefficient and a column's.
/// </summary>
internal sealed class TransformedMatrix
{
    // Two coefficients that are always 1: that of a line in itself if it is left as it is, and any other.
    private const int Unchanged = 0, One = 1;

    private readonly MatrixEntry[] changing;
    private readonly Term[] terms;
    private readonly int[] termEnds;
    private readonly int changes;

    /// <summary>The rows of a column come in no set order, which no back end minds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TransformedMatrix(SparseMatrix a, ConeLayout layout)
    {
        // A new column is a sum over its sources, and an original row goes to each of its images.
        Lists sources = Relate(layout, ofRows: false, bySource: false), images = Relate(layout, ofRows: true, bySource: true);
        Lists auxiliary = AuxiliaryEntries(layout);
        (int total, int varying, int longest) = CountTerms(a, sources, images, auxiliary);
        (terms, changing, termEnds) = (new Term[varying], new MatrixEntry[varying], new int[varying]);
        int[] starts = new int[layout.Columns + 1], rows = GC.AllocateUninitializedArray<int>(total), places = new int[layout.Rows];
        double[] entries = GC.AllocateUninitializedArray<double>(total);
        var column = new (int Row, Term Term)[longest];
        for (int j = 0, at = 0, used = 0; j < layout.Columns; starts[++j] = at)
        {
            // Where neither line changes, the entry is copied.
            int count = 0;
            foreach ((int source, int ofColumn) in sources[j])
            {
                for (int k = a.Starts[source], end = a.Starts[source + 1]; k < end; k++)
                {
                    foreach ((int i, int ofRow) in images[a.Indices[k]])
                    {
                        if ((ofRow, ofColumn) == (Unchanged, Unchanged))
                        {
                            (rows[at], entries[at]) = (i, a.Entries[k]);
                            at++;
                        }
                        else
                        {
                            column[count++] = (i, new Term(a.Entries[k], ofRow, ofColumn));
                        }
                    }
                }
            }

            foreach ((int i, int coefficient) in auxiliary[j])
            {
                column[count++] = (i, new Term(1, coefficient, One));
            }

            // The others are sorted by row, by counting.
            int first = at;
            foreach ((int i, _) in column.AsSpan(0, count))
            {
                if (places[i]++ == 0)
                {
                    (rows[at], entries[at]) = (i, 1);
                    at++;
                }
            }

            for (int k = first; k < at; k++, changes++)
            {
                (places[rows[k]], used) = (used, used + places[rows[k]]);
                (changing[changes], termEnds[changes]) = (new MatrixEntry(j, k), used);
            }

            foreach ((int i, Term term) in column.AsSpan(0, count))
            {
                terms[places[i]++] = term;
            }

            foreach (int i in rows.AsSpan(first, at - first))
            {
                places[i] = 0;
            }
        }

        Matrix = new SparseMatrix(layout.Rows, starts, rows, entries);
    }

    /// <summary>Until the first <see cref="Update"/>, the entries that change are 1.</summary>
    public SparseMatrix Matrix { get; private set; }

    /// <summary>Follows the matrix into a back end's order, which moves whole columns and keeps the order within each.</summary>
    public void MoveTo(SparseMatrix arranged, int[] columnPlaces)
    {
        foreach (ref MatrixEntry entry in changing.AsSpan(0, changes))
        {
            int place = columnPlaces[entry.Column];
            entry = new MatrixEntry(place, arranged.Starts[place] + entry.Index - Matrix.Starts[entry.Column]);
        }

        Matrix = arranged;
    }

    /// <summary>Recomputes the entries that change, and has the back end read them again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Update(ReadOnlySpan<double> coefficients, IKktSystem system)
    {
        double[] entries = Matrix.Entries;
        fixed (double* factors = coefficients)
        fixed (Term* all = terms)
        {
            Term* term = all;
            for (int e = 0; e < changes; e++)
            {
                double sum = 0;
                for (Term* end = all + termEnds[e]; term < end; term++)
                {
                    Debug.Assert(term < all + terms.Length && Math.Max(term->Row, term->Column) < coefficients.Length);
                    sum += term->Entry * factors[term->Row] * factors[term->Column];
                }

                entries[changing[e].Index] = sum;
            }
        }

        system.Reload(changing.AsSpan(0, changes));
    }

    /// <summary>All terms, those of entries that change, and the most in one column.</summary>
    private static (int Total, int Varying, int Longest) CountTerms(SparseMatrix a, Lists sources, Lists images, Lists auxiliary)
    {
        long total = 0, constant = 0, longest = 0;
        for (int j = 0; j < auxiliary.Keys; j++)
        {
            long count = auxiliary[j].Length;
            foreach ((int source, int ofColumn) in sources[j])
            {
                foreach (int i in a.RowsOf(source))
                {
                    count += images[i].Length;
                    constant += (images[i][^1].Coefficient, ofColumn) == (Unchanged, Unchanged) ? 1 : 0;
                }
            }

            (total, longest) = (total + count, Math.Max(longest, count));
        }

        return (ArrayLength.Of(total), (int)(total - constant), (int)longest);
    }

    /// <summary>
    /// Which original lines enter which new ones, and with what coefficient, listed by the one or by the other. A line's part in
    /// itself comes last.
    /// </summary>
    private static Lists Relate(ConeLayout layout, bool ofRows, bool bySource)
    {
        const int Absent = -1;
        int[] own = new int[ofRows ? layout.Rows : layout.Columns];
        List<(int, int, int)> links = new(2 * own.Length);
        void Link(int source, int image, int coefficient) =>
            links.Add(bySource ? (source, image, coefficient) : (image, source, coefficient));
        for (int c = 0; c < layout.Cones.Length; c++)
        {
            (bool areRows, int[] members) = layout.Cones[c];
            (bool isLarge, int auxiliary) = (layout.Packs[layout.Places[c].Pack].IsLarge, layout.Auxiliaries[layout.Places[c].Pack]);
            if (isLarge && areRows != ofRows)
            {
                own[auxiliary] = Absent;
            }

            for (int k = 1; areRows == ofRows && k < members.Length; k++)
            {
                Link(members[k], members[0], layout.Shear(c, k));
                (own[members[0]], own[members[k]]) = (One, isLarge ? Unchanged : Absent);
                for (int other = 1; !isLarge && other < members.Length; other++)
                {
                    Link(members[k], members[other], layout.Mix(c, k, other));
                }
            }
        }

        for (int line = 0; line < own.Length; line++)
        {
            if (own[line] != Absent)
            {
                Link(line, line, own[line]);
            }
        }

        return new Lists(own.Length, links);
    }

    /// <summary>By column, the rows and coefficients of the entries in auxiliary lines.</summary>
    private static Lists AuxiliaryEntries(ConeLayout layout)
    {
        List<(int, int, int)> entries = [];
        for (int c = 0; c < layout.Cones.Length; c++)
        {
            ((bool areRows, int[] members), int line) = (layout.Cones[c], layout.Auxiliaries[layout.Places[c].Pack]);
            for (int k = 1; line >= 0 && k < members.Length; k++)
            {
                entries.Add(areRows ? (line, members[k], layout.Mix(c, k, 1)) : (members[k], line, layout.Mix(c, k, 1)));
            }
        }

        return new Lists(layout.Columns, entries);
    }

    private readonly record struct Term(double Entry, int Row, int Column);

    /// <summary>Pairs of a line and a coefficient, grouped by a key.</summary>
    private sealed class Lists
    {
        private readonly int[] starts;
        private readonly (int Line, int Coefficient)[] pairs;

        public Lists(int keys, List<(int Key, int Line, int Coefficient)> items)
        {
            starts = SparseMatrix.BucketStarts(CollectionsMarshal.AsSpan(items.ConvertAll(item => item.Key)), keys);
            pairs = new (int, int)[items.Count];
            int[] next = [.. starts];
            foreach ((int key, int line, int coefficient) in items)
            {
                pairs[next[key]++] = (line, coefficient);
            }
        }

        public int Keys => starts.Length - 1;

        public ReadOnlySpan<(int Line, int Coefficient)> this[int key] => pairs.AsSpan(starts[key], starts[key + 1] - starts[key]);
    }
}
