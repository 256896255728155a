using System.Numerics;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>
/// The directions of an active-set method in the space of its free variables. Each constraint of the working set has an edge, which
/// raises it by 1 and leaves the others as they are. The remaining directions are a basis of the null space. At a vertex there are
/// none of those, the edges are the inverse of the simplex basis, and the updates below are a pivot.
/// </summary>
/// <remarks>The null directions are orthonormal in a metric that gives the first variable its own weight.</remarks>
internal sealed class EdgeBasis(int capacity, double firstWeight, Workspace room)
{
    private double[] _directions = room.Zeros(capacity * Lanes.Padded(capacity)), _products = room.Zeros(capacity);
    private int _capacity = capacity, _stride = Lanes.Padded(capacity);

    /// <summary>The number of variables, and of directions.</summary>
    public int Size { get; private set; }

    /// <summary>The number of edges, which are the first directions.</summary>
    public int Edges { get; private set; }

    /// <summary>A direction, padded with zeros to whole vectors.</summary>
    public Span<double> this[int direction] => _directions.AsSpan(direction * _stride, Lanes.Padded(Size));

    /// <summary>
    /// Writes the products of a vector, padded with finite numbers, with the directions from <paramref name="first"/> on.
    /// </summary>
    public void Multiply(int first, ReadOnlySpan<double> vector, Span<double> products)
    {
        ReadOnlySpan<Vector<double>> factors = Lanes.Of(vector[..Lanes.Padded(Size)]), directions = From(first);
        for (int k = 0, at = 0, stride = _stride / Vector<double>.Count; k < products.Length; k++, at += stride)
        {
            ReadOnlySpan<Vector<double>> direction = directions.Slice(at, factors.Length);
            Vector<double> sum = default;
            for (int v = 0; v < direction.Length; v++)
            {
                sum += direction[v] * factors[v];
            }

            products[k] = Vector.Sum(sum);
        }
    }

    /// <summary>Subtracts from a padded vector a combination of the directions from <paramref name="first"/> on.</summary>
    public void Subtract(int first, ReadOnlySpan<double> coefficients, Span<double> vector)
    {
        Span<Vector<double>> target = Lanes.Of(vector[..Lanes.Padded(Size)]);
        ReadOnlySpan<Vector<double>> directions = From(first);
        for (int v = 0, stride = _stride / Vector<double>.Count; v < target.Length; v++)
        {
            Vector<double> sum = default;
            for (int k = 0, at = v; k < coefficients.Length; k++, at += stride)
            {
                sum += directions[at] * coefficients[k];
            }

            target[v] -= sum;
        }
    }

    /// <summary>Adds a variable while there are no constraints, with its own axis as a null direction.</summary>
    public void AddAxis()
    {
        if (Size == _capacity)
        {
            Grow();
        }

        _directions[(Size * _stride) + Size] = Size == 0 ? 1 / Math.Sqrt(firstWeight) : 1;
        Size++;
    }

    /// <summary>
    /// Adds a variable that has so far been a multiple of another, and a null direction that moves it by 1 more than that. It returns
    /// the length by which the direction was then divided.
    /// </summary>
    public double AddVariable(ReadOnlySpan<double> direction, int follows, double multiple)
    {
        if (Size == _capacity)
        {
            Grow();
        }

        for (int k = 0, at = 0; k < Size; k++, at += _stride)
        {
            _directions[at + Size] = multiple == 0 ? 0 : multiple * _directions[at + follows];
        }

        Span<double> added = _directions.AsSpan(Size++ * _stride, _stride);
        direction[..(Size - 1)].CopyTo(added);
        added[Size..].Clear();
        added[Size - 1] = 1 + (multiple == 0 ? 0 : multiple * added[follows]);
        return Orthonormalise(Size - 1, 1);
    }

    /// <summary>
    /// Adds a constraint to the working set, as the last edge. False if it depends on those in the set, as far as a given size of
    /// pivot can tell.
    /// </summary>
    public bool AddConstraint(ReadOnlySpan<double> normal, double leastPivot)
    {
        Span<double> rates = _products.AsSpan(0, Size);
        Multiply(0, normal, rates);
        double pivot = Size - Edges == 1 ? rates[Edges] : Reflect(rates[Edges..], leastPivot);
        if (!(Math.Abs(pivot) > leastPivot))
        {
            return false;
        }

        Span<double> edge = this[Edges];
        Sums.Divide(edge, pivot);
        AddMultiples(edge, -1, rates[..Edges], 0);
        Edges++;
        return true;
    }

    /// <summary>Drops a constraint. The last edge takes its place, and its own becomes the first null direction.</summary>
    /// <returns>The length by which that was divided.</returns>
    public double DropConstraint(int edge, double sign)
    {
        Exchange(edge, --Edges);
        return Orthonormalise(Edges, sign);
    }

    /// <summary>
    /// Removes the variable that the last constraint determines, with that constraint. The last variable takes its place.
    /// </summary>
    public void RemoveVariable(int variable)
    {
        this[Size - 1].CopyTo(this[--Edges]);
        Size--;
        for (int k = 0, at = 0; k < Size; k++, at += _stride)
        {
            _directions[at + variable] = _directions[at + Size];
            _directions[at + Size] = 0;
        }
    }

    private Span<Vector<double>> From(int direction) => Lanes.Of(_directions.AsSpan(direction * _stride));

    // A Householder reflection of the null directions, after which only the first changes a constraint. It returns that one's rate.
    private double Reflect(Span<double> rates, double leastPivot)
    {
        double length = Math.Sqrt(Sums.OfSquares(rates));
        if (!(length > leastPivot))
        {
            return 0;
        }

        // With the largest rate first, a direction that does not change the constraint is left exactly as it is.
        int largest = 0;
        for (int k = 1; k < rates.Length; k++)
        {
            largest = Math.Abs(rates[k]) > Math.Abs(rates[largest]) ? k : largest;
        }

        Exchange(Edges, Edges + largest);
        (rates[0], rates[largest]) = (rates[largest], rates[0]);
        double pivot = rates[0] > 0 ? -length : length;
        rates[0] -= pivot;
        Span<double> mirror = Size <= 256 ? stackalloc double[Lanes.Padded(Size)] : new double[Lanes.Padded(Size)];
        Subtract(Edges, rates, mirror);
        AddMultiples(mirror, 1 / -pivot / rates[0], rates, Edges);
        return pivot;
    }

    // The rank-one update: a multiple of one padded vector is added to each direction from a first one on.
    private void AddMultiples(ReadOnlySpan<double> vector, double scale, ReadOnlySpan<double> multiples, int first)
    {
        ReadOnlySpan<Vector<double>> source = Lanes.Of(vector);
        Span<Vector<double>> directions = From(first);
        int stride = _stride / Vector<double>.Count;
        for (int k = 0; k < multiples.Length; k++)
        {
            Span<Vector<double>> target = directions.Slice(k * stride, source.Length);
            var multiple = new Vector<double>(scale * multiples[k]);
            for (int v = 0; v < target.Length; v++)
            {
                target[v] += source[v] * multiple;
            }
        }
    }

    // Gram-Schmidt against the other null directions, twice, so that even a short remainder is orthogonal.
    private double Orthonormalise(int direction, double sign)
    {
        Span<double> own = this[direction];
        int first = direction == Edges ? Edges + 1 : Edges;
        Span<double> coordinates = _products.AsSpan(0, Size - Edges - 1);
        for (int pass = 0; pass < 2 && !coordinates.IsEmpty; pass++)
        {
            double lead = own[0];
            own[0] *= firstWeight;
            Multiply(first, own, coordinates);
            own[0] = lead;
            Subtract(first, coordinates, own);
        }

        double length = Math.Sqrt((firstWeight * own[0] * own[0]) + Sums.OfSquares(own[1..Size]));
        Sums.Divide(own, sign * length);
        return length;
    }

    private void Exchange(int one, int other)
    {
        Span<Vector<double>> first = Lanes.Of(this[one]), second = Lanes.Of(this[other]);
        for (int c = 0; c < first.Length && one != other; c++)
        {
            (first[c], second[c]) = (second[c], first[c]);
        }
    }

    private void Grow()
    {
        int stride = 2 * _stride;
        var grown = new double[checked(stride * stride)];
        for (int k = 0; k < Size; k++)
        {
            this[k].CopyTo(grown.AsSpan(k * stride));
        }

        (_directions, _products, _capacity, _stride) = (grown, new double[stride], stride, stride);
    }
}
