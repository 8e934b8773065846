using System.IO.Compression;

namespace FastCluster.Cli.Tests.Support;

/// <summary>Writes the least that is an .xlsx file.</summary>
internal static class WorkbookFiles
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>Each row's cells are split at '|'. A number followed by %, d or t is shown as a percentage, a date or a time.</summary>
    public static byte[] Of(params (string Name, string[] Rows)[] sheets)
    {
        using var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var part = archive.CreateEntry(name).Open();
                part.Write(Bytes.Text(xml));
            }

            string Each(Func<string, int, string> xml) => string.Concat(sheets.Select((sheet, at) => xml(sheet.Name, at + 1)));
            Add("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets>"
                + Each((name, id) => $"<sheet name='{name}' sheetId='{id}' r:id='s{id}'/>") + "</sheets></workbook>");
            Add("xl/_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + Each((_, id) => $"<Relationship Id='s{id}' Type='{Relations}/worksheet' Target='worksheets/sheet{id}.xml'/>")
                + $"<Relationship Id='styles' Type='{Relations}/styles' Target='styles.xml'/></Relationships>");
            Add("xl/styles.xml", $"<styleSheet {Main}><cellXfs>"
                + "<xf numFmtId='0'/><xf numFmtId='9'/><xf numFmtId='14'/><xf numFmtId='20'/></cellXfs></styleSheet>");
            foreach (var (at, sheet) in sheets.Index())
            {
                Add($"xl/worksheets/sheet{at + 1}.xml",
                    $"<worksheet {Main}><sheetData>{string.Concat(sheet.Rows.Select(Row))}</sheetData></worksheet>");
            }
        }
        return stream.ToArray();
    }

    private static string Row(string cells, int row) =>
        $"<row r='{row + 1}'>{string.Concat(cells.Split('|').Select((cell, column) => Cell(cell, $"{(char)('A' + column)}{row + 1}")))}</row>";

    private static string Cell(string text, string place) =>
        text switch
        {
            "" => "",
            "TRUE" or "FALSE" => $"<c r='{place}' t='b'><v>{(text == "TRUE" ? 1 : 0)}</v></c>",
            ['#', ..] => $"<c r='{place}' t='e'><v>{text}</v></c>",
            [>= '0' and <= '9', ..] or ['-', _, ..] => $"<c r='{place}' s='{"%dt".IndexOf(text[^1]) + 1}'><v>{text.TrimEnd('%', 'd', 't')}</v></c>",
            _ => $"<c r='{place}' t='inlineStr'><is><t>{text}</t></is></c>",
        };
}
