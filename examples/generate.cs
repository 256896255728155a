// Writes the CSV files of this folder, all of which are made up. From the repository's root: dotnet run examples/generate.cs
#:property PublishAot=false
#:property InvariantGlobalization=true

var random = new Random(2021);
Bakery("examples/bakery.csv", days: 365, size: 1);
Bakery("examples/kiosk.csv", days: 90, size: 0.8);
Returns("examples/returns.csv", months: 240);
Wind("examples/wind.csv", days: 300);
Sales("examples/sales.csv", days: 180);
Prices("examples/prices.csv", days: 780);

double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

// Bread sells on weekends and cold days; ice cream sells, less predictably, once it is warm.
void Bakery(string path, int days, double size)
{
    using var file = new StreamWriter(path) { NewLine = "\n" };
    file.WriteLine("date,weekday,temperature,bread,icecream");
    for (int day = 0; day < days; day++)
    {
        DateTime date = new DateTime(2024, 1, 1).AddDays(day);
        double weekend = date.DayOfWeek switch { DayOfWeek.Saturday => 1, DayOfWeek.Sunday => 0.6, _ => 0 };
        double temperature = 12 - (9 * Math.Cos(2 * Math.PI * (day - 15) / 365)) + (3 * Normal());
        double bread = 120 + (45 * weekend) - (1.2 * temperature) + (9 * Normal());
        double iceCream = (8 + (3 * Math.Max(temperature - 10, 0))) * (1 + (0.5 * weekend)) * Math.Exp(0.2 * Normal());
        file.WriteLine($"{date:yyyy-MM-dd,ddd},{temperature:F1},{size * bread:F0},{size * iceCream:F0}");
    }
}

// Monthly returns as fractions. The stress index is known before the month, and scales the market's swings.
void Returns(string path, int months)
{
    (double Mean, double Beta, double Noise)[] assets =
        [(0.008, 1, 0.012), (0.010, 1.4, 0.03), (0.007, 0.6, 0.02), (0.003, -0.1, 0.014), (0.004, 0, 0.035)];
    using var file = new StreamWriter(path) { NewLine = "\n" };
    file.WriteLine("month,stress,stocks,tech,utilities,bonds,gold");
    double stress = 0;
    for (int month = 0; month < months; month++)
    {
        stress = (0.8 * stress) + (0.6 * Normal());
        double market = (0.025 * Math.Exp(0.5 * stress) * Normal()) - (0.01 * stress);
        IEnumerable<string> returns = assets.Select(asset => $"{asset.Mean + (asset.Beta * market) + (asset.Noise * Normal()):F4}");
        file.WriteLine($"{new DateTime(2005, 1, 1).AddMonths(month):yyyy-MM},{stress:F2},{string.Join(',', returns)}");
    }
}

// A wind farm's output in MWh, out of 100, against the forecast speed in m/s.
void Wind(string path, int days)
{
    using var file = new StreamWriter(path) { NewLine = "\n" };
    file.WriteLine("date,forecast,wind");
    for (int day = 0; day < days; day++)
    {
        double forecast = 8 * Math.Exp(0.3 * Normal());
        double output = 100 / (1 + Math.Exp(0.6 * (9 - forecast - (1.2 * Normal()))));
        file.WriteLine($"{new DateTime(2024, 1, 1).AddDays(day):yyyy-MM-dd},{forecast:F1},{output:F1}");
    }
}

// A till's export, with a few lines for each store, product and day, and none where nothing was sold. The station is busy on
// working days and the market on Saturdays; rolls are catching on, and cake is a slow seller.
void Sales(string path, int days)
{
    (string Name, double[] Week)[] stores =
        [("market", [1.2, 0.7, 0.7, 0.8, 0.8, 1.1, 2]), ("station", [0.4, 1.3, 1.2, 1.2, 1.2, 1.4, 0.5])];
    (string Name, double Level, double Growth)[] products = [("bread", 60, 0), ("cake", 2.5, 0), ("rolls", 70, 0.8)];
    using var file = new StreamWriter(path) { NewLine = "\n" };
    file.WriteLine("date,store,sku,qty");
    for (int day = 0; day < days; day++)
    {
        DateTime date = new DateTime(2025, 1, 6).AddDays(day);
        foreach ((string store, double[] week) in stores)
        {
            foreach ((string sku, double level, double growth) in products)
            {
                double mean = level * week[(int)date.DayOfWeek] * (1 + (growth * day / days));
                for (int left = (int)Math.Round(mean + (Math.Sqrt(mean) * Normal())), qty; left > 0; left -= qty)
                {
                    qty = Math.Min(left, random.Next(1, (int)mean + 2));
                    file.WriteLine($"{date:yyyy-MM-dd},{store},{sku},{qty}");
                }
            }
        }
    }
}

// Closing prices on working days. The last company lists in the second year.
void Prices(string path, int days)
{
    (double Drift, double Beta, double Noise)[] shares =
        [(4e-4, 1, 0.008), (3e-4, 0.5, 0.006), (5e-4, 1.4, 0.014), (2e-4, -0.1, 0.009), (1e-4, 0.1, 0.003), (6e-4, 1.2, 0.018)];
    double[] prices = [42, 65, 120, 180, 100, 20];
    using var file = new StreamWriter(path) { NewLine = "\n" };
    file.WriteLine("date,BANK,FOOD,CHIP,GOLD,BOND,NEWCO");
    for (int day = 0; day < days; day++)
    {
        double market = 0.008 * Normal();
        prices =
            [.. prices.Zip(shares, (price, share) => price * (1 + share.Drift + (share.Beta * market) + (share.Noise * Normal())))];
        IEnumerable<string> cells = prices.Select((price, index) => index == prices.Length - 1 && day < 300 ? "" : $"{price:F2}");
        file.WriteLine($"{new DateTime(2022, 1, 3).AddDays((day / 5 * 7) + (day % 5)):yyyy-MM-dd},{string.Join(',', cells)}");
    }
}
