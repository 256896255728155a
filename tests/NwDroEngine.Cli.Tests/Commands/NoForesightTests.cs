using System.Globalization;
using System.Text;

namespace NwDroEngine.Cli.Tests.Commands;

/// <summary>Changing the future changes no decision of a backtest, nor any tuning behind it.</summary>
public class NoForesightTests : ToolTest
{
    private const int Days = 64;

    private static readonly DateTime Start = new(2024, 1, 1);

    [SeededProperty(MaxTest = 14)]
    public void An_order_sees_no_sale_that_is_less_than_ahead_old(int seed)
    {
        var random = new Random(seed);
        int ahead = random.Next(4), cover = random.Next(1, 4), decided = random.Next(48, Days - cover);
        bool sums = ahead > 0 || cover > 1 || random.Next(2) == 0;
        string options = $"--demand qty --underage 3 --overage 1 --by store {(sums ? $"--every day --cover {cover}" : "")} " +
            $"{(ahead > 0 ? $"--ahead {ahead}" : "")} {(random.Next(2) == 0 ? "--window 30 --retune 12" : "--train 40")} " +
            $"--join index.csv --covariates qty,index --lag qty={Math.Max(ahead, 2)},index=1 " +
            $"{(random.Next(2) == 0 ? "--sold-out out" : "")}";

        // Without --every, the two rows of each store and day are periods that share a date.
        string[] Decisions(int firstChanged)
        {
            var noise = new Random(seed);
            var sales = new StringBuilder("date,store,qty,out\n");
            for (int row = 0; row < 4 * Days; row++)
            {
                bool isChanged = row / 4 >= firstChanged;
                sales.Append(
                    CultureInfo.InvariantCulture,
                    $"{Date(row / 4)},{row % 2},{noise.Next(20) + (9 * (row / 4 % 7)) + (isChanged ? 70 : 0)},")
                    .Append(noise.Next(9) == 0 ^ isChanged ? "1\n" : "0\n");
            }

            Save(sales.ToString());
            SaveIndex(noise, firstChanged == Days ? Days : decided);
            return DecidedBy($"newsvendor data.csv {options}", decided);
        }

        Assert.Equal(Decisions(Days), Decisions(decided - Math.Max(ahead, 1) + 1));
    }

    [SeededProperty(MaxTest = 8)]
    public void A_portfolio_sees_no_price_of_its_own_day_or_later(int seed)
    {
        var random = new Random(seed);
        int decided = random.Next(40, Days - 2);
        string options =
            $"--from-prices --pivot ticker --window 20 --rebalance {random.Next(1, 4)} --trading-cost {random.Next(2) * 0.001} " +
            $"--join index.csv --covariates index,A --lag 1 {(random.Next(2) == 0 ? "--ahead 1" : "")}";

        // One asset lists late, and in the changed future another delists.
        string[] Decisions(int firstChanged)
        {
            var noise = new Random(seed);
            var prices = new StringBuilder("date,ticker,close\n");
            for (int day = 0; day < Days; day++)
            {
                foreach (char ticker in "ABC")
                {
                    double price = (100 + noise.Next(9)) * (day >= firstChanged ? day - firstChanged + ticker - 63 : 1);
                    prices.Append(
                        (ticker == 'B' && day < 15) || (ticker == 'C' && day >= firstChanged)
                            ? ""
                            : $"{Date(day)},{ticker},{price}\n");
                }
            }

            Save(prices.ToString());
            SaveIndex(noise, firstChanged);
            return DecidedBy($"portfolio data.csv {options}", decided);
        }

        Assert.Equal(Decisions(Days), Decisions(decided));
    }

    private static string Date(int day) => Start.AddDays(day).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    /// <summary>An index with blanks and absent days.</summary>
    private void SaveIndex(Random noise, int firstChanged) => Save(
        "date,index\n" + string.Concat(
            Enumerable.Range(-3, Days + 3).Select(day => (Day: day, Value: noise.Next(50))).Where(each => each.Day % 9 != 4)
            .Select(each => $"{Date(each.Day)},{(each.Day % 7 == 5 ? "" : each.Value + (each.Day >= firstChanged ? 60 : 0))}\n")),
        "index.csv");

    /// <summary>Each policy's radius, bound and decision up to a day, without what came of it.</summary>
    private string[] DecidedBy(string command, int day)
    {
        Answer($"backtest {command} --periods periods.csv");
        string[][] rows = [.. File.ReadLines(PathOf("periods.csv")).Select(line => line.Split(','))];
        (int date, int result) = (Array.IndexOf(rows[0], "date"), Array.FindIndex(rows[0], name => name is "cost" or "return"));
        Assert.Contains(rows, row => row[date] == Date(day));
        return [.. rows.Where(row => string.CompareOrdinal(row[date], Date(day)) <= 0).Select(
            row => string.Join(',', row.Where((_, column) => column != result)))];
    }
}
