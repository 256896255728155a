namespace NwDroEngine.Lp.Tests.Solving;

public sealed class PlantedTests
{
    internal static readonly SolverOptions[] EverySetting =
        [.. from backend in Enum.GetValues<Backend>() from presolve in new[] { true,
            false } select new SolverOptions { Backend = backend, Presolve = presolve }];

    [SeededProperty(MaxTest = 300)]
    public void Every_back_end_finds_the_planted_optimum_with_and_without_presolve(int seed)
    {
        (LinearProgram program, double optimum) = Planted.Optimal(seed);
        Assert.All(EverySetting, options => Verify.Optimal(program, program.Solve(options), optimum));
    }

    [SeededProperty]
    public void Every_setting_proves_planted_infeasibility(int seed)
    {
        LinearProgram program = Planted.Infeasible(seed);
        Assert.All(EverySetting, options => Verify.Infeasible(program, program.Solve(options)));
    }

    [SeededProperty]
    public void Every_setting_finds_a_planted_ray(int seed)
    {
        LinearProgram program = Planted.Unbounded(seed);
        Assert.All(EverySetting, options => Verify.Unbounded(program, program.Solve(options)));
    }

    [SeededProperty(MaxTest = 200)]
    public void Permuting_and_rescaling_keep_the_answer(int seed)
    {
        (LinearProgram program, double optimum) = Planted.Optimal(seed, size: 80);
        LinearProgram disguised = Planted.Disguise(program, seed, decades: 3);
        Verify.Optimal(disguised, disguised.Solve(), optimum);
        Assert.Equal(SolveStatus.Infeasible, Planted.Disguise(Planted.Infeasible(seed), seed, decades: 2).Solve().Status);
        Assert.Equal(SolveStatus.Unbounded, Planted.Disguise(Planted.Unbounded(seed), seed, decades: 2).Solve().Status);
    }

    [SeededProperty]
    public void The_named_bounds_are_infeasible_by_themselves(int seed)
    {
        LinearProgram p = Planted.Infeasible(seed);
        IReadOnlyList<ConflictBound> conflict = p.Solve().Conflict;
        double[] Only(ReadOnlySpan<double> bounds, bool isRow, bool isUpper) =>
        [
            .. bounds.ToArray().Select((bound, k) =>
                conflict.Any(b => (b.IsRow, b.Index, b.IsUpper) == (isRow, k, isUpper)) ? bound : isUpper ? double.PositiveInfinity
                    : double.NegativeInfinity),
        ];

        var alone = new LinearProgram(
            p.Matrix, p.Objective, Only(p.RowLower, true, false), Only(p.RowUpper, true, true), Only(p.Lower, false, false),
                Only(p.Upper, false, true));
        Verify.Infeasible(alone, alone.Solve());
    }
}
