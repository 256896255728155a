using NwDroEngine.Lp;
using NwDroEngine.Lp.InteriorPoint;
using NwDroEngine.Lp.Kkt;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Problems.Screening;

/// <summary>
/// The portfolio LP over the open samples and assets, built straight into the scenario back end:
/// <code>
/// min  g₀ᵀz + P·t + (1 − q₀)·v + Σ (wᵢ/η)·uᵢ     yᵢᵀz + v + uᵢ ≥ 0,   t − zⱼ ≥ 0,   Σz = 1,   z, t, u ≥ 0
/// </code>
/// The capped samples, of total stress q₀, are part of the costs g₀. The capped assets equal t, and are part of its column.
/// The columns are z, t (if P is positive), v and u. Returns are shifted and scaled to be about 1.
/// </summary>
internal sealed unsafe class ReducedProgram
{
    // A start too near the boundary stalls where one too far inside costs only an iteration, so the products begin at
    // ten times the gap, and at least a tenth of the scale.
    private const double GapMultiple = 10, LeastProducts = 0.1;

    // Tied scores have no spread, and would give their variables no range.
    private const double LeastSpread = 1e-3;

    private readonly Game game;
    private readonly WorkingSet samples, assets;
    private readonly Arena arena;
    private readonly double* baseCosts;
    private readonly int openAssets, cappedAssets, caps, width;
    private readonly double cappedStress, shift, scale;
    private readonly Panel block;
    private readonly StandardForm form;

    public ReducedProgram(Game game, WorkingSet samples, WorkingSet assets, double shift, double scale, Arena arena, Budget budget)
    {
        (this.game, this.samples, this.assets, this.shift, this.scale, this.arena) = (game, samples, assets, shift, scale, arena);
        openAssets = assets.OpenCount;
        (caps, width) = game.MaxNormPrice > 0 ? (openAssets, openAssets + 2) : (0, openAssets + 1);
        budget.RequireRoom((double)Arena.Padded(width + 1) * (samples.OpenCount + width + 1));
        baseCosts = arena.Uninitialized(game.Assets);
        game.Copy(game.MeanCosts, baseCosts);
        for (int i = 0; i < game.Samples; i++)
        {
            if (samples.IsCapped(i))
            {
                game.AddStress(i, game.Cap(i), baseCosts);
                cappedStress += game.Cap(i);
            }
        }

        double* isCapped = arena.Zeros(game.Assets);
        for (int j = 0; j < game.Assets; j++)
        {
            isCapped[j] = assets.IsCapped(j) ? 1 : 0;
            cappedAssets += (int)isCapped[j];
        }

        block = Gather(isCapped);
        form = Describe(new ScenarioSystem(Matrix(), arena, budget));
        Method = new InteriorPointMethod(form, arena, budget) { Reporting = (scale, -shift * (1 + game.MeanWeight)) };
    }

    public InteriorPointMethod Method { get; }

    /// <summary>Starts near an allocation and a stress, as far inside as their gap warrants.</summary>
    public void Start(ReadOnlySpan<double> allocation, ReadOnlySpan<double> stress, double gap)
    {
        var guess = new Guess(
            arena.Zeros(form.Columns), arena.Zeros(form.Rows), arena.Uninitialized(form.Columns), arena.Uninitialized(form.Rows));
        GuessAssets(guess, allocation);
        GuessSamples(guess, stress);
        Method.StartNear(guess, Math.Max(GapMultiple * gap / scale, LeastProducts) / form.BoundCount);
    }

    /// <summary>The solver's allocation over all assets, not yet clean.</summary>
    public void ReadAllocation(Span<double> allocation)
    {
        ReadOnlySpan<double> x = Method.X;
        for (int j = 0; j < allocation.Length; j++)
        {
            allocation[j] = assets.IsCapped(j) ? Math.Max(0, x[openAssets]) : 0;
        }

        for (int a = 0; a < openAssets; a++)
        {
            allocation[assets.OpenMembers[a]] = Math.Max(0, x[a]);
        }
    }

    /// <summary>Makes the solver's multipliers an exactly admissible stress, and sets the game's costs from it.</summary>
    public void ReadStress(Span<double> stress)
    {
        ReadOnlySpan<int> open = samples.OpenMembers;
        ReadOnlySpan<double> y = Method.Y;
        double sum = 0, room = 0, wanted = Math.Max(0, 1 - cappedStress);
        for (int r = 0; r < open.Length; r++)
        {
            sum += stress[open[r]] = Math.Clamp(y[r], 0, game.Cap(open[r]));
            room += game.Cap(open[r]) - stress[open[r]];
        }

        game.Copy(baseCosts, game.Costs);
        foreach (int i in open)
        {
            stress[i] = sum >= wanted
                ? stress[i] * wanted / Math.Max(sum, double.Epsilon)
                : stress[i] + ((game.Cap(i) - stress[i]) * (wanted - sum) / Math.Max(room, wanted - sum));
            game.AddStress(i, stress[i], game.Costs);
        }
    }

    /// <summary>A share ranges up to the largest, and its multiplier over the spread of the open assets' costs.</summary>
    private void GuessAssets(Guess guess, ReadOnlySpan<double> allocation)
    {
        int firstLink = samples.OpenCount;
        double top = Game.Largest(allocation), spread = 0;
        for (int a = 0; a < openAssets; a++)
        {
            int j = assets.OpenMembers[a];
            guess.X[a] = allocation[j];
            spread += Math.Abs(game.Costs[j] - game.Level) / (scale * openAssets);
            if (a < caps)
            {
                guess.X[openAssets] = top;
                guess.Y[firstLink + a] = Math.Max(0, game.Level - game.Costs[j]) / scale;
            }
        }

        guess.Y[firstLink + caps] = (game.Level + (shift * (1 + game.MeanWeight))) / scale;
        double unit = 4 * top / Math.Max(spread, LeastSpread);
        new Span<double>(guess.ColumnUnits, width).Fill(unit);
        new Span<double>(guess.RowUnits + firstLink, caps + 1).Fill(unit);
    }

    /// <summary>A sample's slack ranges over the spread of the open losses, and its multiplier up to its cap.</summary>
    private void GuessSamples(Guess guess, ReadOnlySpan<double> stress)
    {
        ReadOnlySpan<int> open = samples.OpenMembers;
        double spread = 0;
        foreach (int i in open)
        {
            spread += Math.Abs(game.Losses[i] - game.ValueAtRisk) / (scale * open.Length);
        }

        guess.X[width - 1] = (game.ValueAtRisk + shift) / scale;
        for (int r = 0; r < open.Length; r++)
        {
            guess.X[width + r] = Math.Max(0, game.Losses[open[r]] - game.ValueAtRisk) / scale;
            guess.Y[r] = stress[open[r]];
            guess.ColumnUnits[width + r] = guess.RowUnits[r] = Math.Max(spread, LeastSpread) / game.Cap(open[r]);
        }
    }

    private Panel Gather(double* isCapped)
    {
        Panel rows = arena.Matrix(width, samples.OpenCount);
        ReadOnlySpan<int> open = assets.OpenMembers;
        double inverse = 1 / scale;
        for (int r = 0; r < rows.Columns; r++)
        {
            Panel returns = game.Returns.Slice(0, samples.OpenMembers[r], game.Assets, 1);
            double* row = rows.Column(r);
            for (int a = 0; a < open.Length; a++)
            {
                row[a] = (returns.Data[open[a]] - shift) * inverse;
            }

            row[open.Length] = -cappedAssets * shift * inverse;
            if (cappedAssets > 0)
            {
                Kernels.Best.MultiplyTransposed(returns, inverse, isCapped, row + open.Length);
            }

            row[width - 1] = 1;
        }

        return rows;
    }

    private ScenarioMatrix Matrix()
    {
        int open = samples.OpenCount, entries = (2 * caps) + openAssets + (cappedAssets > 0 ? 1 : 0);
        var links = new SparseMatrix(width, new int[caps + 2], new int[entries], new double[entries]);
        for (int a = 0; a < caps; a++)
        {
            (links.Indices[2 * a], links.Entries[2 * a]) = (a, -1);
            (links.Indices[(2 * a) + 1], links.Entries[(2 * a) + 1]) = (openAssets, 1);
            links.Starts[a + 1] = 2 * (a + 1);
        }

        for (int a = 0, at = 2 * caps; at < entries; a++, at++)
        {
            (links.Indices[at], links.Entries[at]) = (a, a < openAssets ? 1 : cappedAssets);
        }

        links.Starts[^1] = entries;
        int* rows = arena.Integers(open);
        double* ones = arena.Uninitialized(open);
        for (int r = 0; r < open; r++)
        {
            (rows[r], ones[r]) = (r, 1);
        }

        return new ScenarioMatrix
        {
            Block = block,
            Links = links,
            Equalities = 1,
            Singles = open,
            SingleRows = rows,
            SingleValues = ones
        };
    }

    private StandardForm Describe(ScenarioSystem system)
    {
        const double None = double.PositiveInfinity;
        int open = samples.OpenCount;
        var program = new StandardForm(system, open + caps + 1, width + open, hasSecondSide: false, arena);
        double CostOf(int j) => (baseCosts[j] + (shift * (game.MeanWeight + cappedStress))) / scale;
        double topCost = game.MaxNormPrice / scale;
        for (int j = 0; j < game.Assets; j++)
        {
            topCost += assets.IsCapped(j) ? CostOf(j) : 0;
        }

        program.SetColumn(width - 1, 1 - cappedStress, -None, None);
        for (int a = 0; a < width - 1; a++)
        {
            program.SetColumn(a, a < openAssets ? CostOf(assets.OpenMembers[a]) : topCost, 0, None);
        }

        for (int r = 0; r < open; r++)
        {
            program.SetColumn(width + r, game.Cap(samples.OpenMembers[r]), 0, None);
        }

        for (int r = 0; r < open + caps; r++)
        {
            program.SetRow(r, 0, None);
        }

        program.SetRow(open + caps, 1, 1);
        return program;
    }
}
