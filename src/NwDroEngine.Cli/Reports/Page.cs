using System.Net;
using NwDroEngine.Cli.Commands;
using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Reports;

/// <summary>A self-contained HTML page. All text passes through one encoder, so a name from a file is never markup.</summary>
internal sealed class Page
{
    private const string Head = """
        <!DOCTYPE html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <style>
        body { font: 15px/1.5 Helvetica, Arial, sans-serif; color: #222; background: #fff; }
        body { max-width: 1200px; margin: 2em auto; padding: 0 1.5em; }
        h1 { font-size: 1.5em; margin-bottom: .4em; } h2 { font-size: 1.15em; margin: 1.6em 0 .4em; }
        p { margin: .3em 0; } p.warning { border-left: 3px solid #E69F00; padding-left: .7em; }
        .table { overflow-x: auto; margin: 1em 0; } table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
        th, td { padding: .25em .9em; text-align: left; border-bottom: 1px solid #e6e6e6; } th { border-color: #999; }
        .number { text-align: right; }
        .charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(340px, 1fr)); gap: 1.5em; margin: 1em 0; }
        figure { margin: 0; max-width: 520px; } figure.wide { max-width: 1100px; } svg { width: 100%; height: auto; }
        .charts:has(> :nth-child(4):last-child) { grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)); }
        svg text { font-family: inherit; } .legend { font-size: .85em; min-height: 1.5em; }
        .legend span { display: inline-block; margin-right: 1em; }
        .legend i { display: inline-block; width: 1.4em; margin-right: .4em; vertical-align: middle; }
        figure h3 { font-size: 1em; margin: 0; } figcaption { color: #555; font-size: .9em; }
        </style>
        """;

    private readonly List<string> parts = [];
    private readonly string title;
    private int chartCount;

    /// <summary>Begins a page with what the terminal shows.</summary>
    public Page(Run run, Summary summary)
    {
        IEnumerable<string> files = run.Arguments.Operands.Select(
            path => Path.GetFileName(Path.TrimEndingDirectorySeparator(path)));
        title = string.Join(' ', ["nwdro", run.Arguments.Command.Name, .. files]);
        foreach (object part in summary.Parts)
        {
            if (part is TextTable table)
            {
                Table(table);
            }
            else
            {
                Paragraph((string)part);
            }
        }
    }

    public void Heading(string text) => parts.Add($"<h2>{Encode(text)}</h2>");

    public void Paragraph(string text) => parts.Add($"<p>{Encode(text)}</p>");

    public void Table(TextTable table)
    {
        string[] classes = [.. table.Headings.Select((_, column) => table.IsNumeric(column) ? " class=\"number\"" : "")];
        string Row(string tag, string[] cells) =>
            $"<tr>{string.Concat(cells.Select((cell, column) => $"<{tag}{classes[column]}>{Encode(cell)}</{tag}>"))}</tr>\n";
        string body = string.Concat(table.Format().Select(row => Row("td", row)));
        parts.Add($"<div class=\"table\"><table>\n{Row("th", table.Headings)}{body}</table></div>");
    }

    /// <summary>Charts side by side, as far as the window allows.</summary>
    public Page Charts(params IEnumerable<Chart> charts)
    {
        parts.Add("<div class=\"charts\">");
        foreach (Chart chart in charts)
        {
            parts.Add($"<figure{(chart.IsWide ? " class=\"wide\"" : "")}><h3>{Encode(chart.Title)}</h3>");
            parts.Add($"<div class=\"legend\">{string.Concat(chart.Legend.Select(LegendEntry))}</div>");
            parts.Add($"{chart.Svg(++chartCount)}<figcaption>{Encode(chart.Caption)}</figcaption></figure>");
        }

        parts.Add("</div>");
        return this;
    }

    public void Write(TextWriter writer, IEnumerable<Notice> warnings)
    {
        writer.WriteLine($"{Head}\n<title>{Encode(title)}</title>\n<h1>{Encode(title)}</h1>");
        foreach (string part in parts.Concat(warnings.Select(warning => $"<p class=\"warning\">{Encode(warning.Text)}</p>")))
        {
            writer.WriteLine(part);
        }

        writer.WriteLine("</html>");
    }

    private static string LegendEntry((string Name, string Colour, bool IsDashed) line) =>
        $"<span><i style=\"border-top: 3px {(line.IsDashed ? "dotted" : "solid")} {line.Colour}\"></i>{Encode(line.Name)}</span>";

    private static string Encode(string text) => WebUtility.HtmlEncode(Terminal.Printable(text));
}
