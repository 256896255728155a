using NwDroEngine.Cli.Input;

namespace NwDroEngine.Cli.Tests.Input;

public class WorkbookTests : InputTest
{
    [Fact]
    public void A_table_is_found_off_the_corner_of_a_later_sheet()
    {
        byte[] workbook = Xlsx.Of(
            ("Notes", "Read me"), ("Sales", "Report\n\n|date|demand\n|@45323|1.234|a note\n|@45322|7\n|Total|8.234"));

        DataSet data = Load(new DataRequest(Save(workbook, "any.name")) { Outcomes = ["demand"] });

        Assert.Equal([7, 1.234], data.Outcomes[0].Numbers);
        Assert.Equal("2024-02-01", data.Label(1));
    }

    [Fact]
    public void The_table_option_chooses_a_sheet()
    {
        string path = Save(Xlsx.Of(("2023", "demand\n1"), ("2024", "demand\n2")));

        Assert.Equal([2.0], Load(new DataRequest(path) { Table = "2024" }).Outcomes[0].Numbers);
    }

    [Fact]
    public void An_error_cell_is_missing_and_is_named_by_sheet_and_row() =>
        AssertRefused(
            () => DemandIn(Save(Xlsx.Of(("Sales", "n|demand\n1|1\n2|#DIV/0!\n3|3")))),
            "sheet 'Sales', row 3, column 'demand'",
            "missing");

    [Fact]
    public void A_cell_in_the_far_corner_is_refused_without_visiting_the_sheet() => AssertRefused(
        () => DemandIn(Save(Xlsx.Of(("Sales", "demand\n1\n<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>")))), "cells");

    [Fact]
    public void A_damaged_workbook_is_refused() =>
        AssertRefused(() => DemandIn(Save(Xlsx.Of(("Sales", "demand\n<row><c>")))), "cannot be read as a workbook");
}
