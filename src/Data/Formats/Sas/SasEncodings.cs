using DistBootstrap.Data.Formats.Binary;

namespace DistBootstrap.Data.Formats.Sas;

internal static class SasEncodings
{
    /// <summary>The code page for the number in a SAS file's header, or 0 where that says nothing of bytes past ASCII.</summary>
    public static int CodePage(int code) =>
        code switch
        {
            0 or 28 or 204 => 0,
            20 => StoredText.Utf8Page,

            // ISO 8859: parts 1 to 9, Thai, 15 and 13.
            >= 29 and <= 37 => 28591 + (code - 29),
            39 => 874,
            40 => 28605,
            242 => 28603,

            // DOS. IBM's 921 is ISO 8859-13.
            >= 41 and <= 52 => DosPages[code - 41],
            55 => 720,
            56 => 737,
            57 => 775,
            58 => 860,
            59 => 863,

            // Windows.
            >= 60 and <= 68 => 1250 + (code - 60),

            // Macintosh.
            69 => 10000,
            70 => 10004,
            71 => 10005,
            72 => 10006,
            73 => 10021,
            75 => 10081,
            76 => 10017,
            163 => 10079,
            245 => 10082,
            246 => 10007,
            247 => 10010,

            // Chinese, Japanese and Korean.
            118 or 123 => 950,
            119 => 20000,
            125 or 205 => 54936,
            126 => 936,
            134 => 51932,
            136 or 137 or 138 or 248 => 932,
            140 => 51949,
            141 or 142 => 949,
            167 => 50220,
            168 => 50225,
            169 => 50227,
            _ => StoredText.UnknownPage,
        };

    private static ReadOnlySpan<int> DosPages => [437, 850, 852, 857, 858, 862, 864, 865, 866, 869, 874, 28603];
}
