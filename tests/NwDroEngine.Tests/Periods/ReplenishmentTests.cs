namespace NwDroEngine.Tests.Periods;

public class ReplenishmentTests
{
    [SeededProperty(MaxTest = 40)]
    public void The_order_is_the_best_whole_number_of_packs_within_the_limits(int seed)
    {
        var random = new Random(seed);
        var sample = new WeightedSample([.. Enumerable.Range(0, 15).Select(_ => (double)random.Next(60))]);
        var ball = new WassersteinBall(random.Next(4), random.Next(1, 3));
        var item = new Newsvendor(random.Next(1, 9), random.Next(1, 9)) { OrderLimits = new(random.Next(10), 20 + random.Next(60)) };
        var stock = new Stock { OnHand = random.Next(-5, 40), Pack = random.Next(1, 10) };

        Purchase purchase = new Replenishment(item, stock).Solve(sample, ball);

        double least = Enumerable.Range(0, 81).Select(packs => packs * stock.Pack.Value).Where(item.OrderLimits.Contains)
            .Min(order => item.Evaluate([order + stock.OnHand], sample, ball).WorstCaseCost);
        Close.To(least, purchase.Solution.WorstCaseCost, 1e-9);
        Assert.Equal((0, purchase.Orders[0] + stock.OnHand), (purchase.Orders[0] % stock.Pack.Value, purchase.Solution.Decision[0]));
        Assert.True(item.OrderLimits.Contains(purchase.Orders[0]));
    }

    [Fact]
    public void A_budget_applies_to_what_is_bought()
    {
        var items = new MultiItemNewsvendor([new Newsvendor(9, 1), new Newsvendor(1, 1)]) { Budget = 8, UnitCosts = [2, 1] };

        Purchase purchase = new Replenishment(items, new Stock { OnHand = 7 }, new Stock { OnHand = 1 })
            .Solve(new WeightedSample(new double[,] { { 10, 10 } }), new WassersteinBall(0));

        Assert.Equal([3, 2], purchase.Orders.Select(order => Math.Round(order, 6)));
    }

    [Fact]
    public void Packs_are_refused_where_they_cannot_be_met()
    {
        var item = new Newsvendor(1, 1) { OrderLimits = new(1, 5) };

        Assert.Throws<ArgumentException>(() => new Replenishment(item, new Stock { Pack = 6 }));
        Assert.Throws<ArgumentException>(
            () => new Replenishment(new MultiItemNewsvendor([item]) { Capacity = 3 }, new Stock { Pack = 2 }));
    }
}
