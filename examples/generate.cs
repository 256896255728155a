// Writes the CSV files of this folder, all of which are made up. From the repository's root: dotnet run examples/generate.cs
#:property PublishAot=false
#:property InvariantGlobalization=true

var random = new Random(2021);
Bakery("examples/bakery.csv", days: 365, size: 1);
Bakery("examples/kiosk.csv", days: 90, size: 0.8);
Returns("examples/returns.csv", months: 240);
Wind("examples/wind.csv", days: 300);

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
