using NwDroEngine.Cli.Input;

namespace NwDroEngine.Cli.Tests.Input;

public class NumberTests : InputTest
{
    [Theory]
    [InlineData("1,234.5", 1234.5)]
    [InlineData("1.234,5", 1234.5)]
    [InlineData("1 234,5", 1234.5)]
    [InlineData("1\u00A0234\u202F567", 1234567)]
    [InlineData("1'234.5", 1234.5)]
    [InlineData("1.234.567", 1234567)]
    [InlineData("12,34,567", 1234567)]
    [InlineData("0,123", 0.123)]
    [InlineData("1,5E+03", 1500)]
    [InlineData("+.5", 0.5)]
    [InlineData("\u22122.5", -2.5)]
    [InlineData("(2.5)", -2.5)]
    [InlineData("2.5-", -2.5)]
    [InlineData("-$1,200.50", -1200.5)]
    [InlineData("2,5 €", 2.5)]
    [InlineData("2.5%", 2.5)]
    [InlineData("１２．５", 12.5)]
    public void Numbers_are_read_as_spreadsheets_write_them(string cell, double expected) =>
        Assert.Equal([expected], Demand($"n;demand\n1;{cell}\n"));

    [Theory]
    [InlineData("1,2,3")]
    [InlineData("12 5")]
    [InlineData("--5")]
    [InlineData("(-5)")]
    [InlineData("5 kg")]
    [InlineData("1e999")]
    [InlineData("-Infinity")]
    [InlineData("2,5")]
    [InlineData("5%")]
    public void A_cell_that_is_not_a_number_like_the_others_is_refused(string cell) =>
        AssertRefused(() => Demand($"n;demand\n1;1.5\n2;{cell}\n3;2.5\n"), "line 3", $"'{cell}'");

    [Theory]
    [InlineData("1.234", ',', 1234)]
    [InlineData("1.234", '.', 1.234)]
    [InlineData("1,234", ',', 1.234)]
    [InlineData("1,234", '.', 1234)]
    public void An_ambiguous_mark_is_refused_until_the_option_settles_it(string cell, char mark, double expected)
    {
        string text = $"n;demand\n1;{cell}\n2;980\n";
        AssertRefused(() => Demand(text), "line 2", "--decimal");

        Options = Options with { DecimalMark = mark };
        Assert.Equal([expected, 980], Demand(text));
    }

    [Fact]
    public void Another_column_can_settle_the_mark() => Assert.Equal([1234.0], Demand("temperature;demand\n2,5;1.234\n"));

    [Fact]
    public void A_quoted_comma_in_a_comma_separated_file_is_thousands_with_a_warning()
    {
        Assert.Equal([1234, 980], Demand("n,demand\n1,\"1,234\"\n2,980\n"));
        Assert.Contains("--decimal comma", Assert.Single(Warnings));
    }

    [Theory]
    [InlineData("")]
    [InlineData("NA")]
    [InlineData("NaN")]
    [InlineData("n/a")]
    [InlineData("#DIV/0!")]
    [InlineData("-")]
    public void A_missing_value_is_an_error_unless_its_row_is_dropped(string mark)
    {
        var request = new DataRequest(Save($"n,demand,unused\n1,{mark},3\n2,5,\n3,6,1\n")) { Outcomes = ["demand"] };
        AssertRefused(() => Load(request), "data.csv, line 2, column 'demand'", "missing", "--drop-missing");

        Assert.Equal([5, 6], Load(request with { DropMissing = true }).Outcomes[0].Numbers);
        Assert.Contains("Dropped 1 of 3 rows", Assert.Single(Warnings));
    }

    [Fact]
    public void Minus_999_is_missing_only_in_the_form_of_the_French_library()
    {
        AssertRefused(() => Demand(",demand\n192607,-999\n192608,1\n"), "line 2", "missing");
        Assert.Equal([-999, 1], Demand("n,demand\n1,-999\n2,1\n"));
        Assert.Contains("is read as a number", Assert.Single(Warnings));
    }

    [Fact]
    public void One_bad_cell_does_not_turn_a_covariate_into_categories()
    {
        var request = new DataRequest(Save("size,demand\n1,5\n1.0,6\n3+,7\n")) { Outcomes = ["demand"], Covariates = ["size"] };

        AssertRefused(() => Load(request), "line 4", "'3+'");
        Assert.Equal(["1", "1", "3+"], Load(request with { Categories = ["size"] }).Covariates[0].Categories);
    }
}
