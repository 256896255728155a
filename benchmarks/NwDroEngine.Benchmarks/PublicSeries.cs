using System.Globalization;
using System.IO.Compression;

namespace NwDroEngine.Benchmarks;

/// <summary>One of the public demand series, with its split.</summary>
/// <param name="Set">The file that it is in, without the extension.</param>
/// <param name="Name">Its name in that file.</param>
/// <param name="History">All its rows, with the named covariates.</param>
/// <param name="Dates">The date of each.</param>
/// <param name="Train">The number of rows to learn from.</param>
/// <param name="Ahead">How many periods ahead it is decided.</param>
internal sealed record PublicSeries(string Set, string Name, History History, DateTime[] Dates, int Train, int Ahead)
{
    public static IEnumerable<PublicSeries> All()
    {
        foreach (Dictionary<string, string> set in Rows("data/series/sets.csv"))
        {
            foreach (IGrouping<string, Dictionary<string, string>> rows in Rows("data/series/" + set["file"]).GroupBy(row => row["series"]))
            {
                double[] Numbers(string name) => [.. rows.Select(row => Number(row[name]))];

                Covariate[] covariates = Array.ConvertAll(set["covariates"].Split(' '), name => set["categories"].Split(' ').Contains(name)
                    ? Covariate.Text(name, [.. rows.Select(row => row[name])])
                    : Covariate.Numeric(name, Numbers(name)));
                yield return new PublicSeries(
                    set["file"].Split('.')[0],
                    rows.Key,
                    new History(covariates, Numbers("demand")) { IsTimeOrdered = true },
                    [.. rows.Select(row => DateTime.Parse(row["date"], CultureInfo.InvariantCulture))],
                    (int)Number(set["train"]),
                    (int)Number(set["ahead"]));
            }
        }
    }

    /// <summary>The rows of a plain CSV file in the shared folder, gzipped or not, by column name.</summary>
    public static Dictionary<string, string>[] Rows(string relative)
    {
        using Stream file = File.OpenRead(Machine.Shared(relative));
        using var reader =
            new StreamReader(relative.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Decompress) : file);
        string[][] lines =
            [.. reader.ReadToEnd().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(','))];
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>The rows with the calendar, the trend and recent demand as further covariates, as <c>--ahead</c> gives them.</summary>
    public History WithRecentDemand() =>
        new PeriodHistory(History, Dates, Spacing.Detect(Dates)!, new Horizon { Ahead = Ahead, FitRows = Train }, ["demand"]).History;
}
