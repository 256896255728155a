using System.Diagnostics;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Kkt;

namespace NwDroEngine.Lp.Conic;

/// <summary>
/// The matrix that the back ends see when there are cones: each cone's lines are replaced by combinations of them, as
/// <see cref="ConeTransform"/> says. Its pattern is fixed. Each entry that changes is a short sum of terms, and a term is an
/// original entry times a row's coefficient and a column's.
/// </summary>
internal sealed class TransformedMatrix
{
    // The coefficient that is always 1.
    private const int One = 0;

    private readonly MatrixEntry[] changing;
    private readonly Term[] terms;
    private readonly int[] termEnds;

    public TransformedMatrix(SparseMatrix a, ConeLayout layout)
    {
        // Line l of the result is Σ coefficient × original line, over its sources; an original row goes to each of its images.
        Lists sources = Relate(layout, ofRows: false, bySource: false), images = Relate(layout, ofRows: true, bySource: true);
        Lists auxiliary = AuxiliaryEntries(layout);
        long total = auxiliary.Items.Length;
        foreach ((int j, _) in sources.Items)
        {
            foreach (int i in j < a.ColumnCount ? a.RowsOf(j) : [])
            {
                total += images[i].Length;
            }
        }

        terms = new Term[ArrayLength.Of(total)];
        int[] starts = new int[layout.Columns + 1], counts = new int[layout.Rows];
        List<int> rows = [], ends = [];
        List<double> entries = [];
        List<MatrixEntry> changed = [];
        List<(int Row, Term Term)> column = [];
        for (int j = 0, used = 0; j < layout.Columns; starts[++j] = rows.Count)
        {
            column.Clear();
            foreach ((int source, int columnCoefficient) in j < a.ColumnCount ? sources[j] : [])
            {
                for (int k = a.Starts[source]; k < a.Starts[source + 1]; k++)
                {
                    foreach ((int i, int rowCoefficient) in images[a.Indices[k]])
                    {
                        column.Add((i, new Term(a.Entries[k], rowCoefficient, columnCoefficient)));
                    }
                }
            }

            foreach ((int i, int coefficient) in auxiliary[j])
            {
                column.Add((i, new Term(1, coefficient, One)));
            }

            // A counting sort by row. A row's count is negative while its only term is a constant.
            foreach ((int i, Term term) in column)
            {
                if (counts[i] == 0)
                {
                    rows.Add(i);
                }

                counts[i] = counts[i] == 0 && term is { Row: One, Column: One } ? -1 : Math.Abs(counts[i]) + 1;
            }

            rows.Sort(starts[j], rows.Count - starts[j], comparer: null);
            for (int k = starts[j]; k < rows.Count; k++)
            {
                int count = counts[rows[k]];
                counts[rows[k]] = count < 0 ? ~k : used;
                entries.Add(1);
                if (count > 0)
                {
                    changed.Add(new MatrixEntry(j, k));
                    ends.Add(used += count);
                }
            }

            foreach ((int i, Term term) in column)
            {
                if (counts[i] < 0)
                {
                    entries[~counts[i]] = term.Entry;
                }
                else
                {
                    terms[counts[i]++] = term;
                }
            }

            for (int k = starts[j]; k < rows.Count; k++)
            {
                counts[rows[k]] = 0;
            }
        }

        (Matrix, changing, termEnds) = (new SparseMatrix(layout.Rows, starts, [.. rows], [.. entries]), [.. changed], [.. ends]);
    }

    /// <summary>Until the first <see cref="Update"/>, the entries that change are 1.</summary>
    public SparseMatrix Matrix { get; private set; }

    /// <summary>Follows the matrix into a back end's order, which moves whole columns and keeps the order within each.</summary>
    public void MoveTo(SparseMatrix arranged, int[] columnPlaces)
    {
        foreach (ref MatrixEntry entry in changing.AsSpan())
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
            for (int e = 0; e < changing.Length; e++)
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

        system.Reload(changing);
    }

    /// <summary>Which original lines enter which new ones, and with what coefficient, listed by the one or by the other.</summary>
    private static Lists Relate(ConeLayout layout, bool ofRows, bool bySource)
    {
        int count = ofRows ? layout.Rows : layout.Columns;
        List<(int, int, int)> links = [];
        void Link(int source, int image, int coefficient) => links.Add(bySource ? (source, image, coefficient) : (image, source, coefficient));
        var isReflected = new bool[count];
        for (int c = 0; c < layout.Cones.Length; c++)
        {
            int[] members = layout.Cones[c].AreRows == ofRows ? layout.Cones[c].Indices : [];
            for (int k = 1; k < members.Length; k++)
            {
                Link(members[k], members[0], layout.Shear(c, k));
                isReflected[members[k]] = !layout.Packs[layout.Places[c].Pack].IsLarge;
                for (int other = 1; isReflected[members[k]] && other < members.Length; other++)
                {
                    Link(members[k], members[other], layout.Mix(c, k, other));
                }
            }
        }

        for (int line = 0; line < count; line++)
        {
            if (!isReflected[line])
            {
                Link(line, line, One);
            }
        }

        return new Lists(count, links);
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

        public Lists(int keys, List<(int Key, int Line, int Coefficient)> items)
        {
            starts = SparseMatrix.BucketStarts([.. items.Select(item => item.Key)], keys);
            Items = new (int, int)[items.Count];
            int[] next = [.. starts];
            foreach ((int key, int line, int coefficient) in items)
            {
                Items[next[key]++] = (line, coefficient);
            }
        }

        public (int Line, int Coefficient)[] Items { get; }

        public ReadOnlySpan<(int Line, int Coefficient)> this[int key] => Items.AsSpan(starts[key], starts[key + 1] - starts[key]);
    }
}
