namespace DistBootstrap.Stats.Studies.Custom;

internal enum Language
{
    R,
    Python,
    DotNet,
}

/// <param name="Path">Relative to the folder that the code runs in.</param>
/// <param name="Bytes">Its content.</param>
internal sealed record CodeFile(string Path, byte[] Bytes);

/// <summary>All that another machine needs to run a study's own code.</summary>
/// <param name="Files">The code first, and then what it reads.</param>
/// <param name="Timeout">Seconds for one call.</param>
internal sealed record CustomCode(CodeFile[] Files, double Timeout)
{
    public const int MostBytes = 256 << 20;

    public string Main => Files[0].Path;

    public Language Language => LanguageOf(Main)!.Value;

    public static Language? LanguageOf(string path) =>
        Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".R" => Language.R,
            ".PY" => Language.Python,
            ".DLL" => Language.DotNet,
            _ => null,
        };

    /// <summary>Whether a path stays within the folder that it starts from, on every system.</summary>
    public static bool IsInside(string path) =>
        !path.Contains(':', StringComparison.Ordinal) && path.Split('/', '\\').All(part => part is not ("" or ".."));

    public static CustomCode Read(BinaryReader reader)
    {
        CodeFile[] files = reader.ReadList(() => new CodeFile(reader.ReadString(), reader.ReadArray<byte>()));
        return files.All(file => IsInside(file.Path))
            ? new CustomCode(files, reader.ReadDouble())
            : throw new InvalidDataException("A file of the study lies outside its folder.");
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteList(Files, file =>
        {
            writer.Write(file.Path);
            writer.WriteArray(file.Bytes);
        });
        writer.Write(Timeout);
    }
}
