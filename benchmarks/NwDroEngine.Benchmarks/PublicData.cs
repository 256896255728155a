using System.Globalization;

namespace NwDroEngine.Benchmarks;

/// <summary>The public demand and return data, as histories in time order.</summary>
internal static class PublicData
{
    private const string BikeCovariates = "season,yr,mnth,holiday,weekday,workingday,weathersit,temp,hum,windspeed";

    public static History Yaz(string item) =>
        Read("demand/yaz.csv", "weekday,month,year,is_holiday,is_closed,weekend,wind,clouds,rain,sunshine,temperature", item);

    public static History BikeDay() => Read("demand/bike-day.csv", BikeCovariates, "cnt");

    public static History BikeHour() => Read("demand/bike-hour.csv", BikeCovariates + ",hr", "cnt");

    public static History TenIndustries() =>
        Read("paper/3_Factor_10_Industry.csv", "Mkt-RF,SMB,HML", "NoDur,Durbl,Manuf,Enrgy,HiTec,Telcm,Shops,Hlth,Utils,Other");

    private static History Read(string file, string covariates, string outcomes)
    {
        string[][] lines =
            [.. File.ReadLines(Machine.Shared("data/" + file)).Where(line => line.Length > 0).Select(line => line.Split(','))];
        string[] Cells(string name) => [.. lines.Skip(1).Select(line => line[Array.IndexOf(lines[0], name)])];
        double[] Numbers(string name) => Array.ConvertAll(Cells(name), cell => double.Parse(cell, CultureInfo.InvariantCulture));

        double[][] columns = Array.ConvertAll(outcomes.Split(','), Numbers);
        var table = new double[lines.Length - 1, columns.Length];
        for (int cell = 0; cell < table.Length; cell++)
        {
            table[cell / columns.Length, cell % columns.Length] = columns[cell % columns.Length][cell / columns.Length];
        }

        Covariate[] known = Array.ConvertAll(
            covariates.Split(','),
            name => char.IsLetter(Cells(name)[0][0]) ? Covariate.Text(name, Cells(name)) : Covariate.Numeric(name, Numbers(name)));
        return new History(known, table) { IsTimeOrdered = true };
    }
}
