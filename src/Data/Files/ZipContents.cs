using System.IO.Compression;

namespace DistBootstrap.Data.Files;

/// <summary>Tells the data in a zip file from the documentation and programs that are shipped with them.</summary>
internal static class ZipContents
{
    private static readonly string[] DataExtensions = ".csv .tsv .tab .dat .dta .sav .zsav .sas7bdat .xpt .parquet .gz".Split(' ');

    private static readonly string[] OtherExtensions =
    [
        .. ".pdf .doc .docx .odt .rtf .htm .html .css .md .xml .rels .rdf .json .yml .yaml .png .jpg .jpeg .gif .log .cbk .url .ini".Split(
            ' '
        ),
        .. ".sas .sas7bcat .sps .do .dct .r .py .md5 .sha256 .bib .ris .frq .frw .map".Split(' '),
    ];

    private static readonly string[] DocumentWords =
        "readme read_me lisezmoi codebook dictionary licence license citation manifest changelog mimetype".Split(' ');

    /// <summary>The files that could be the data.</summary>
    public static ZipArchiveEntry[] DataFiles(ZipArchiveEntry[] files)
    {
        if (files.Length == 1)
        {
            return files;
        }

        ZipArchiveEntry[] possible = Array.FindAll(files, file =>
            !OtherExtensions.Contains(Extension(file))
            && !DocumentWords.Any(word => file.Name.Contains(word, StringComparison.OrdinalIgnoreCase))
        );

        // A .txt file or a workbook may be either, and is taken for documentation only beside a larger file that is surely data.
        return
            Array.FindAll(possible, file => DataExtensions.Contains(Extension(file))) is [var sure]
            && possible.All(file => file == sure || file.Length < sure.Length)
            ? [sure]
            : possible;
    }

    private static string Extension(ZipArchiveEntry file) => Path.GetExtension(file.Name).ToLowerInvariant();
}
