using System.Numerics;

namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>
/// A block of the pairs (s, z), as a product of symmetric cones of one kind. With its scaling W, for which λ = W·z = W⁻¹·s, and
/// its Jordan product ∘, complementarity is linearised as
/// <code>
/// λ∘(W·dz + W⁻¹·ds) = t
/// </code>
/// for a target t, which is laid out like s and z. Each member is called once for a whole block and works on its own part.
/// </summary>
internal unsafe interface ICone
{
    /// <summary>Sets the scaling at the present point, and writes the block's part of the back end's diagonals (D, E).</summary>
    void Scale(Vector<double>* diagonal);

    /// <summary>
    /// Eliminates ds and dz from the right-hand side (f, g), for a share of the residuals. It may use d as work space.
    /// </summary>
    void Eliminate(double share, Vector<double>* target, Vector<double>* rhs, Point d);

    /// <summary>Completes d from the back end's solution, and returns its <see cref="MaxStep"/>.</summary>
    Step Recover(double share, Vector<double>* target, Point d);

    /// <summary>The longest steps that keep s and z in the cone.</summary>
    Step MaxStep(Point d);

    /// <summary>t = multiple·λ∘λ.</summary>
    void SetTarget(double multiple, Vector<double>* target);

    /// <summary>t += centre·e − curvature·(W⁻¹·ds)∘(W·dz), where e is the identity.</summary>
    void AddCorrector(double centre, double curvature, Point d, Vector<double>* target);

    /// <summary>Adds to t what would bring each eigenvalue of the product, after a trial step, into the band.</summary>
    void AddCentring(Band band, Step step, Point d, Vector<double>* target);

    /// <summary>eᵀt, the change that the target asks of sᵀz.</summary>
    double Trace(Vector<double>* target);
}

/// <summary>The products that Gondzio's correctors leave alone.</summary>
internal readonly struct Band(double low, double high)
{
    private readonly Vector<double> low = new(low), high = new(high);

    /// <summary>The change that brings a product into the band. A very large one is lowered only so far.</summary>
    public Vector<double> Correction(Vector<double> product) =>
        Vector.MaxNative(Vector.ClampNative(product, low, high) - product, -high);
}
