using System.Globalization;

namespace NwDroEngine.Tests.Tuning;

/// <summary>Histories for the tests: generated ones, and the public data.</summary>
internal static class Histories
{
    public static readonly string[] YazItems = ["calamari", "fish", "shrimp", "chicken", "koefte", "lamb", "steak"];

    public static double Normal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static double[] Draw(int count, Func<double> next) => [.. Enumerable.Range(0, count).Select(_ => next())];

    public static double[,] Table(int rows, int columns, Func<int, int, double> entry)
    {
        var table = new double[rows, columns];
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                table[i, j] = entry(i, j);
            }
        }

        return table;
    }

    /// <summary>
    /// Three covariates uniform on [0, 1], and a demand that may depend on them and on the share of time gone by.
    /// </summary>
    public static History Demand(int rows, int seed, Func<double[], double, Random, double> demand, bool dated = false)
    {
        var random = new Random(seed);
        double[][] x = [.. Enumerable.Range(0, rows).Select(_ => Draw(3, random.NextDouble))];
        double[] y = [.. x.Select((row, t) => Math.Max(0, demand(row, (double)t / rows, random)))];
        return new History(Table(rows, 3, (i, j) => x[i][j]), y) { IsTimeOrdered = dated };
    }

    /// <summary>Demand that rises with the first of three covariates.</summary>
    public static History Linear(int rows, int seed = 1) =>
        Demand(rows, seed, (x, _, random) => 100 + 60 * x[0] + 4 * random.Normal());

    /// <summary>Returns in percent with a common factor, and two covariates that say nothing of them.</summary>
    public static History Market(int rows, int assets, int seed = 1)
    {
        var random = new Random(seed);
        double[] factor = Draw(rows, random.Normal);
        return new History(Table(rows, 2, (_, _) => random.Normal()), Table(
            rows, assets, (i, j) => 0.6 + 2 * factor[i] + (2 + j) * random.Normal()));
    }

    public static History Yaz(string item) => Read(
        "demand/yaz.csv", "weekday,month,year,is_holiday,is_closed,weekend,wind,clouds,rain,sunshine,temperature",
        name => name == item);

    public static History BikeDay() =>
        Read("demand/bike-day.csv", "season,yr,mnth,holiday,weekday,workingday,weathersit,temp,hum,windspeed", name => name == "cnt");

    public static History Paper(string file) =>
        Read("paper/" + file, "Mkt-RF,SMB,HML", name => name is not ("Date" or "Mkt-RF" or "SMB" or "HML"));

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static History Read(string file, string covariates, Func<string, bool> isOutcome)
    {
        string[][] lines =
            [.. File.ReadLines(SharedData.PathOf("data/" + file)).Where(line => line.Length > 0).Select(line => line.Split(','))];
        string[] Column(string name) => [.. lines.Skip(1).Select(line => line[Array.IndexOf(lines[0], name)])];

        Covariate[] columns = Array.ConvertAll(covariates.Split(','), name => char.IsLetter(Column(name)[0][0])
            ? Covariate.Text(name, Column(name))
            : Covariate.Numeric(name, Array.ConvertAll(Column(name), Number)));
        int[] outcomes = [.. Enumerable.Range(0, lines[0].Length).Where(k => isOutcome(lines[0][k]))];
        double[,] table = Table(lines.Length - 1, outcomes.Length, (i, j) => Number(lines[i + 1][outcomes[j]]));
        return new History(columns, table) { IsTimeOrdered = true };
    }
}
