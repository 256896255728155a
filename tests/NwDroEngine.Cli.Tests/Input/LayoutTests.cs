using NwDroEngine.Cli.Input;

namespace NwDroEngine.Cli.Tests.Input;

public class LayoutTests : InputTest
{
    private const string Header = "date,sky,demand\n";
    private const string Rows = "2024-01-30,sun,12.5\n2024-01-31,rain,7\n2024-02-01,sun,1200\n";

    [Theory]
    [InlineData(Header + Rows)]
    [InlineData("date,sky,demand\r\n2024-01-30,sun,12.5\r2024-01-31,rain,7\n2024-02-01,sun,1200")]
    [InlineData("date\tsky\tdemand\n2024-01-30\tsun\t12.5\n2024-01-31\train\t7\n2024-02-01\tsun\t1200\n")]
    [InlineData("date|sky|demand\n2024-01-30|sun|12.5\n2024-01-31|rain|7\n2024-02-01|sun|1200\n")]
    [InlineData("date;sky;demand\n30.01.2024;sun;12,5\n31.01.2024;rain;7\n01.02.2024;sun;1.200\n")]
    [InlineData("sep=;\ndate;sky;demand\n2024-01-30;sun;12.5\n2024-01-31;rain;7\n2024-02-01;sun;1200\n")]
    [InlineData("      date   sky  demand\n2024-01-30   sun    12.5\n2024-01-31  rain       7\n2024-02-01   sun    1200\n")]
    [InlineData("            sky  demand\n2024-01-30  sun    12,5\n2024-01-31  rain    7,0\n2024-02-01  sun  1200,0\n")]
    [InlineData("\"date\",\"sky\",\"demand\"\n\"2024-01-30\",\"sun\",\"12.5\"\n2024-01-31, \"rain\" ,7\n2024-02-01,sun,\"1,200\"\n")]
    [InlineData(" Date , SKY , Demand \n2024-01-30, Sun , 12.5\n2024-01-31, RAIN,\u00A07\n2024-02-01,sun.,1200 \n")]
    [InlineData("demand,sky,date,\n12.5,sun,2024-01-30,\n7,rain,2024-01-31,\n1200,sun,2024-02-01,\n,,,\n")]
    [InlineData("Sales, by day\n\n" + Header + Rows)]
    [InlineData("Shop,North\nExported,2024-03-01\nRows,3\n\n" + Header + Rows)]
    [InlineData("When,Weather,\n" + Header + Rows)]
    [InlineData(Header + ",,loaves\n" + Rows)]
    [InlineData(Header + "-,-,loaves\n" + Rows)]
    [InlineData(Header + ",,-\n" + Rows)]
    [InlineData("# from the till\n" + Header + "\n2024-01-30,sun,12.5\n  \n# closed early\n2024-01-31,rain,7\n,,\n2024-02-01,sun,1200\n\n\n")]
    [InlineData(Header + "2024-01-30,sun,12.5\n" + Header + "2024-01-31,rain,7\n\n" + Header + "2024-02-01,sun,1200\n")]
    [InlineData(Header + Rows + "Total,,1219.5\n")]
    [InlineData(Header + Rows + "\nSource: the till, 2024\nCopyright 2024\n")]
    [InlineData("```csv\n" + Header + Rows + "```\n")]
    [InlineData(Header + "2024-02-01,sun,1200\n2024-01-31,rain,7\n2024-01-30,sun,12.5\n")]
    [InlineData(Header + "2024-01-31,rain,7\n2024-02-01,sun,1200\n2024-01-30,sun,12.5\n")]
    [InlineData("date,sky,demand,note\n2024-01-30,sun,12.5,\"a \"\"b\"\",\nc\"\n2024-01-31,rain,7,\"stray\n2024-02-01,sun,1200\n")]
    public void The_same_data_reads_the_same_however_it_is_laid_out(string text)
    {
        DataSet data = Load(new DataRequest(Save(text)) { Outcomes = ["demand"], Covariates = ["sky"] });

        Assert.Equal([12.5, 7, 1200], data.Outcomes[0].Numbers);
        Assert.Equal(["sun", "rain", "sun"], data.Covariates[0].Categories);
        Assert.Equal("2024-02-01", data.Label(2));
    }

    [Theory]
    [InlineData("demand\n12.5\n7\n")]
    [InlineData("demand\n(kg)\n12.5\n7\nTotal: 19.5\n")]
    [InlineData("day,demand\n1,12.5\nWeek two\n8,7\n\nRows,2\nPage,1\n")]
    [InlineData("demand,\n12.5,\n7,\n")]
    [InlineData("demand\n12,5\n7,0\n")]
    [InlineData("Sales, 2024\n\ndemand\n12.5\n7\n\nSource: till\n")]
    [InlineData("# demand\n1.25e1\n7.0e0\n")]
    [InlineData("Shop,North\nExported,2024-03-01\n\nday,demand\n1,12.5\n2,7\n")]
    public void Narrow_tables_are_told_from_their_titles(string text) => Assert.Equal([12.5, 7], Demand(text));

    [Theory]
    [InlineData("1\n2\n", "1")]
    [InlineData("1,5\n2,6\n", "1 2")]
    [InlineData("1 5\n2 6\n", "1 2")]
    [InlineData(",0,1\n0,1,5\n1,2,6\n", "0 1")]
    [InlineData("date,7203,6758\n2024-01-01,1,5\n2024-01-02,2,6\n", "7203 6758")]
    [InlineData("id,a,name,b\n1,1,x,5\n2,2,y,6\n", "a b")]
    [InlineData("Returns\n,a,b\n,%,%\n202401,1,5\n202402,2,6\n", "a b")]
    public void Unnamed_outcomes_are_the_numeric_columns_that_are_not_dates_or_row_numbers(string text, string names)
    {
        DataSet data = Load(new DataRequest(Save(text)));

        Assert.Equal(names, string.Join(' ', data.OutcomeNames));
        Assert.Equal([1, 2], data.Outcomes[0].Numbers);
    }

    [Fact]
    public void Aligned_cells_may_hold_single_spaces()
    {
        string path = Save("        BIG LoBM  BIG HiBM\n192607      1.5       2.5\n192608      3.5       4.5\n");

        Assert.Equal(["BIG LoBM", "BIG HiBM"], Load(new DataRequest(path)).OutcomeNames);
    }

    [Theory]
    [InlineData(Header + "2024-01-30,sun,12,5\n2024-01-31,rain,7\n2024-02-01,sun,3\n", "line 2", "4 cells")]
    [InlineData("a b demand\n1 2 3\n4 6\n7 8 9\n", "line 3", "2 cells")]
    [InlineData(Header + "2024-01-30,sun,about 12\n2024-01-31,rain,7\n2024-02-01,sun,3\n", "line 2, column 'demand'", "'about 12'")]
    [InlineData(Header + Rows + "2024-02-02,sun,closed\n", "line 5", "'closed'")]
    [InlineData("demand\n1\nlots\n3\n", "line 3", "'lots'")]
    [InlineData("demand\nlots\n1\n3\n", "line 2", "'lots'")]
    [InlineData("demand\n1\n3\nlots\n", "line 4", "'lots'")]
    [InlineData("demand,x\n1,2\n3,4\nlots,5\n", "line 4", "'lots'")]
    [InlineData("town,demand\nNew York,\nBonn,1\nOslo,2\n", "line 2", "missing")]
    [InlineData("town,demand\nBonn,1\nNew York,\nOslo,2\n", "line 3", "missing")]
    [InlineData("town,demand\nBonn,1\nOslo,2\nNew York,\n", "line 4", "missing")]
    [InlineData("town,demand\nRome,shut\nBonn,1\nOslo,2\n", "line 2", "'shut'")]
    [InlineData("town,demand\nBonn,1\nRome,shut\nBern,shut\nOslo,2\n", "line 3", "'shut'")]
    [InlineData("note,demand\n\"a\nb\",1\nc,x\nd,2\n", "line 4", "'x'")]
    [InlineData("date,sky,demnad\n" + Rows, "no column 'demand'", "Did you mean 'demnad'?")]
    [InlineData("a,b\n1,2\n", "no column 'demand'", "a, b")]
    [InlineData("demand,demand\n1,2\n", "twice", "1 and 2")]
    [InlineData(Header, "data.csv", "no rows")]
    [InlineData("\n \n", "data.csv", "empty")]
    public void A_damaged_table_is_refused_with_its_place_and_cause(string text, string first, string second) =>
        AssertRefused(() => Demand(text), first, second);

    [Theory]
    [InlineData("inf")]
    [InlineData("about 12")]
    public void A_bad_first_value_of_a_single_column_is_not_taken_for_its_name(string cell) =>
        AssertRefused(() => Load(new DataRequest(Save($"x\n{cell}\n1\n2\n"))), "line 2, column 'x'");

    [Fact]
    public void A_blank_in_a_single_column_gets_a_warning()
    {
        Assert.Equal([1, 2], Demand("demand\n1\n\n2\n"));
        Assert.Contains("line 4 follows a blank", Assert.Single(Warnings));
    }

    [Fact]
    public void A_row_of_totals_is_left_out_with_a_warning()
    {
        Assert.Equal([1, 2], Demand("shop,demand\na,1\nb,2\nTotal,3\n"));
        Assert.Contains("line 4: 'Total 3' is not data", Assert.Single(Warnings));
    }

    [Theory]
    [InlineData("Is Holiday", "is_holiday")]
    [InlineData("Cafe\u0301", "CAFÉ")]
    [InlineData("ｄｅｍａｎｄ", "demand")]
    public void Names_match_as_people_mean_them(string written, string asked) =>
        Assert.Equal([4.0], Load(new DataRequest(Save($"x,{written}\n1,4\n")) { Outcomes = [asked] }).Outcomes[0].Numbers);

    [Fact]
    public void Names_that_differ_only_in_case_stay_apart() =>
        Assert.Equal([2.0], Load(new DataRequest(Save("t,T\n1,2\n")) { Outcomes = ["T"] }).Outcomes[0].Numbers);

    [SeededProperty]
    public void Damage_gives_data_or_an_input_error_and_nothing_else(int seed)
    {
        var random = new Random(seed);
        List<char> text = [.. "Title\n\n" + Header + Rows + "Total,,5\n"];
        for (int edits = random.Next(1, 25); edits > 0; edits--)
        {
            text.RemoveAt(random.Next(text.Count));
            text.Insert(random.Next(text.Count), random.GetItems("\n\n\r,,;\t \"#-.:/%(0a".AsSpan(), 1)[0]);
        }

        Exception error = Record.Exception(
            () => Load(new DataRequest(Save(new string([.. text]))) { Outcomes = seed % 2 == 0 ? [] : ["demand"] }));

        Assert.True(error is null or InputException, error?.ToString());
    }
}
