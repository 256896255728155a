using System.IO.Compression;

namespace NwDroEngine.Cli.Tests;

/// <summary>
/// Builds small workbooks. Cells are separated by "|": a number, "@" and a date's serial number, an error, or text.
/// </summary>
internal static class Xlsx
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string Package = "http://schemas.openxmlformats.org/package/2006";

    public static byte[] Of(params (string Name, string Rows)[] sheets)
    {
        string list = string.Concat(sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='r{i}'/>"));
        string links = string.Concat(
            sheets.Select((_, i) => $"<Relationship Id='r{i}' Type='{Office}/worksheet' Target='worksheets/sheet{i + 1}.xml'/>"));
        return Zip(
        [
            ("[Content_Types].xml", $"<Types xmlns='{Package}/content-types'/>"),
            ("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Office}'><sheets>{list}</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels", $"<Relationships xmlns='{Package}/relationships'>{links}</Relationships>"),
            ("xl/styles.xml", $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0'/><xf numFmtId='14' applyNumberFormat='1'/></cellXfs></styleSheet>"),
            .. sheets.Select((sheet, i) => ($"xl/worksheets/sheet{i + 1}.xml", Sheet(sheet.Rows))),
        ]);
    }

    public static byte[] Zip(params (string Name, string Text)[] files)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in files)
            {
                using var writer = new StreamWriter(archive.CreateEntry(name).Open());
                writer.Write(text);
            }
        }

        return bytes.ToArray();
    }

    private static string Sheet(string rows) =>
        $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(rows.Split('\n').Select(Row))}</sheetData></worksheet>";

    private static string Row(string cells) =>
        cells.StartsWith('<') ? cells : $"<row>{string.Concat(cells.Split('|').Select(Cell))}</row>";

    private static string Cell(string text) => text switch
    {
        "" => "<c/>",
        ['@', .. string serial] => $"<c s='1'><v>{serial}</v></c>",
        ['#', ..] => $"<c t='e'><v>{text}</v></c>",
        [>= '0' and <= '9', ..] => $"<c><v>{text}</v></c>",
        _ => $"<c t='inlineStr'><is><t>{text}</t></is></c>",
    };
}
