using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace DistBootstrap.Data.Formats;

/// <summary>
/// ExcelDataReader gives an error such as #DIV/0! as an empty cell, which would pass for a missing value. This finds them in an .xlsx file.
/// </summary>
internal static class WorkbookErrors
{
    /// <summary>By row, counted from 1, and column, counted from 0.</summary>
    public static Dictionary<(int Row, int Column), string> Find(Stream workbook, string sheet)
    {
        Dictionary<(int, int), string> errors = [];
        using var archive = new ZipArchive(workbook, ZipArchiveMode.Read, leaveOpen: true);
        IEnumerable<XElement> Elements(string entry) =>
            archive.GetEntry(entry) is { } part ? XDocument.Load(part.Open()).Descendants() : [];
        string? id = Elements("xl/workbook.xml")
            .Where(e => e.Name.LocalName == "sheet" && e.Attribute("name")?.Value == sheet)
            .Attributes()
            .FirstOrDefault(attribute => attribute.Name.LocalName == "id")
            ?.Value;
        string? target = Elements("xl/_rels/workbook.xml.rels")
            .FirstOrDefault(e => id is not null && e.Attribute("Id")?.Value == id)
            ?.Attribute("Target")
            ?.Value;
        if (target is null || archive.GetEntry(target.StartsWith('/') ? target[1..] : "xl/" + target) is not { } cells)
        {
            return errors;
        }

        using var xml = XmlReader.Create(cells.Open(), new XmlReaderSettings { CloseInput = true });
        while (xml.Read())
        {
            if (
                xml is { NodeType: XmlNodeType.Element, LocalName: "c" }
                && xml.GetAttribute("t") == "e"
                && xml.GetAttribute("r") is { } address
            )
            {
                int column = address.TakeWhile(char.IsAsciiLetter).Aggregate(0, (number, letter) => (26 * number) + letter - 'A' + 1) - 1;
                int row = XmlConvert.ToInt32(string.Concat(address.SkipWhile(char.IsAsciiLetter)));
                errors[(row, column)] = xml.ReadToDescendant("v", xml.NamespaceURI) ? xml.ReadElementContentAsString() : "#ERROR";
            }
        }

        return errors;
    }
}
