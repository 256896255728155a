using NwDroEngine.Lp.Conic;

namespace NwDroEngine.Lp.Presolve;

/// <summary>
/// A cone that has lost all its variables, and holds, goes with multipliers of zero. On its boundary it has no interior.
/// </summary>
internal static class ConstantCone
{
    public static void Sweep(WorkingProgram work)
    {
        foreach (Cone cone in work.Source.Cones)
        {
            if (cone.Of(work.A.RowCounts).IndexOfAnyExcept(0) >= 0)
            {
                continue;
            }

            double[] members = [.. cone.Of(work.RowLower).ToArray().Select(apex => -apex)];
            double terms = ConeGeometry.Norm(cone.Of(work.RowNoise)) + ConeGeometry.Norm(members);
            if (ConeGeometry.Violation(cone.Kind, members) <= Solving.Sum.Rounding * terms)
            {
                for (int i = cone.FirstRow; i < cone.End; i++)
                {
                    work.RemoveRow(i);
                }
            }
        }
    }
}
