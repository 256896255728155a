using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Output;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace NwDroEngine.Cli.Reports;

/// <summary>A chart of lines or points in the reports' one style, drawn as inline SVG.</summary>
internal sealed class Chart
{
    // More points than pixels only make the page large.
    private const int MostPoints = 1500;

    // The Okabe-Ito colours, which stay apart for colour-blind readers.
    private static readonly string[] Colours = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555"];

    private readonly PlotModel model = new()
    {
        // The exporter knows the metrics of this font alone.
        DefaultFont = "Arial",
        DefaultFontSize = 12,
        TextColor = OxyColor.Parse("#333333"),
        PlotAreaBorderThickness = new OxyThickness(0),
        Padding = new OxyThickness(4, 8, 20, 4),
    };

    public Chart(string title, Axis horizontal, Axis vertical)
    {
        Title = title;
        horizontal.Position = AxisPosition.Bottom;
        horizontal.AxislineStyle = LineStyle.Solid;
        vertical.MajorGridlineStyle = LineStyle.Solid;
        vertical.TickStyle = TickStyle.None;
        vertical.IntervalLength = 36;
        vertical.AxisTitleDistance = 20;
        horizontal.AxisTitleDistance = 10;
        foreach (Axis axis in (Axis[])[horizontal, vertical])
        {
            axis.MajorGridlineColor = OxyColor.Parse("#E6E6E6");
            axis.AxislineColor = axis.TicklineColor = OxyColor.Parse("#999999");
            axis.MinimumPadding = axis.MaximumPadding = 0.03;
            axis.MinorTickSize = 0;
            model.Axes.Add(axis);
        }
    }

    public string Title { get; }

    public string Caption { get; init; } = "";

    public bool IsWide { get; init; }

    /// <summary>The named lines, for a legend in HTML, which can wrap.</summary>
    public IEnumerable<(string Name, string Colour, bool IsDashed)> Legend => model.Series.Cast<LineSeries>()
        .Select((series, index) => (series.Title, Colours[index % Colours.Length], series.LineStyle == LineStyle.Dash))
        .Where(entry => entry.Title is not null);

    public static Axis Linear(string title, double least = double.NaN, double most = double.NaN) =>
        new LinearAxis { Title = Terminal.Printable(title), Minimum = least, Maximum = most };

    public static Axis Logarithmic(string title) =>
        new LogarithmicAxis { Title = Terminal.Printable(title) };

    /// <summary>
    /// An axis for the rows of a history: their dates if they have any, else their numbers. <see cref="RowPosition"/> places a
    /// row.
    /// </summary>
    public static Axis Rows(RowLabels rows) =>
        rows.Dates is not null ? Calendar(RowPosition(rows, rows.Count - 1) - RowPosition(rows, 0)) : Linear("row");

    public static double RowPosition(RowLabels rows, int row) =>
        rows.Dates is { } dates ? DateTimeAxis.ToDouble(dates[row].Start) : row + 1;

    public Chart Line(string? name, IEnumerable<(double X, double Y)> points, bool marked = false) =>
        Add(new LineSeries { MarkerType = marked ? MarkerType.Circle : MarkerType.None }, name, Thinned(points));

    /// <summary>A line that holds each value until the next point.</summary>
    public Chart Steps(string name, IEnumerable<(double X, double Y)> points) => Add(new StairStepSeries(), name, Thinned(points));

    /// <summary>A bar from zero to each point. Of very many, the tallest are drawn.</summary>
    public Chart Stems(IEnumerable<(double X, double Y)> points) =>
        Add(new StemSeries { StrokeThickness = 1.2 }, null, points.OrderByDescending(point => point.Y).Take(MostPoints));

    /// <summary>The drawing. Its number keeps the identifiers within it apart from those of the page's other charts.</summary>
    public string Svg(int number)
    {
        (int width, int height) = IsWide ? (960, 380) : (400, 280);
        string svg = SvgExporter.ExportToString(model, width, height, isDocument: false);
        return $"<svg viewBox=\"0 0 {width} {height}\" role=\"img\" xmlns=\"http://www.w3.org/2000/svg\""
            + svg[svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal))..]
                .Replace("id=\"clipPath", $"id=\"clip{number}-").Replace("url(#clipPath", $"url(#clip{number}-");
    }

    private static DateTimeAxis Calendar(double days) => days switch
    {
        > 2500 => new() { IntervalType = DateTimeIntervalType.Years, StringFormat = "yyyy" },
        > 150 => new() { IntervalType = DateTimeIntervalType.Months, StringFormat = "yyyy-MM", IntervalLength = 55 },
        _ => new() { StringFormat = days > 5 ? "yyyy-MM-dd" : "MM-dd HH:mm", IntervalLength = 80 },
    };

    private static IEnumerable<(double X, double Y)> Thinned(IEnumerable<(double X, double Y)> points)
    {
        (double X, double Y)[] all = [.. points];
        int stride = (all.Length / MostPoints) + 1;
        return all.Where((_, index) => index % stride == 0 || index == all.Length - 1);
    }

    private Chart Add(LineSeries series, string? name, IEnumerable<(double X, double Y)> points)
    {
        series.Title = name;
        series.Color = series.MarkerFill = OxyColor.Parse(Colours[model.Series.Count % Colours.Length]);
        series.LineStyle = model.Series.Count < Colours.Length ? LineStyle.Solid : LineStyle.Dash;
        series.Points.AddRange(
            points.Where(point => double.IsFinite(point.X + point.Y)).Select(point => new DataPoint(point.X, point.Y)));

        // A line that repeats an earlier one would hide it, so the two share an entry in the legend.
        if (model.Series.Cast<LineSeries>().FirstOrDefault(earlier => earlier.Points.SequenceEqual(series.Points)) is { } twin)
        {
            twin.Title += $" = {name}";
        }
        else
        {
            model.Series.Add(series);
        }

        return this;
    }
}
