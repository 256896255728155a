namespace NwDroEngine.Cli.Tests.Commands;

public class DistanceTests : ToolTest
{
    [Theory]
    [InlineData("0\n2\n", "y\n3\n", "", 2)]
    [InlineData("x\n0\n2\n", "y\n3\n", "--order inf", 3)]
    [InlineData("x,w\n0,3\n2,1\n", "w,x\n1,3\n", "--weight w", 2.5)]
    [InlineData("x,w\n0,3\n2,1\n", "x\n3\n", "--weight w", 2.5)]
    [InlineData("x,y\n0,1\n", "Y,X\n5,3\n", "--norm l2", 5)]
    [InlineData("x,y\n0,1\n", "z,y\n9,5\n", "--column y", 4)]
    public void Samples_are_compared_column_by_column(string first, string second, string options, double distance)
    {
        Save(first, "a.csv");
        Save(second, "b.csv");

        Close.To(distance, Answer($"distance a.csv b.csv {options} --json").Line.Number("distance"), 1e-8);
    }

    [Fact]
    public void The_plan_names_lines()
    {
        Save("x\n5\n0\n", "a.csv");
        Save("x\n1\n4\n", "b.csv");

        Answer("distance a.csv b.csv --plan plan.csv");

        Assert.Equal(["fromLine,toLine,mass", "3,2,0.5", "2,3,0.5"], File.ReadAllLines(PathOf("plan.csv")));
    }

    [Fact]
    public void Files_with_other_columns_need_a_choice()
    {
        Save("x,y\n0,1\n", "a.csv");
        Save("x,z\n0,1\n", "b.csv");

        AssertRefused("distance a.csv b.csv", "x, y", "x, z", "--column");
        AssertRefused("distance a.csv b.csv --weight w", "no column 'w'");
        Save("x,w\n0,1\n1,-2\n", "c.csv");
        AssertRefused("distance c.csv c.csv --weight w", "line 3, column 'w'", "-2 is negative");
    }
}
