using System.Security.Cryptography;
using DistBootstrap.Data.Files;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Studies;
using DistBootstrap.Stats.Studies.Custom;
using DistBootstrap.Worker.Interpreters;

namespace DistBootstrap.Cli.Commands;

/// <summary>A study's own code, read from its files and loaded. Only simulate makes one, so nothing else can run code.</summary>
internal sealed class StudyCode : IDisposable
{
    /// <param name="study">One with a [custom] block.</param>
    /// <param name="studyFile">Its paths are relative to this.</param>
    /// <param name="threads">How many interpreters will be wanted here.</param>
    public StudyCode(Study study, string studyFile, int threads)
    {
        CustomBlock block = study.Custom!;
        string folder = Path.GetDirectoryName(studyFile) ?? "";
        string[] names = [.. block.Others.Prepend(block.File).Distinct()];
        string[] paths = [.. names.Select(name => Path.Combine(folder, name))];
        Folder = Path.GetFullPath(folder is "" ? "." : folder);
        long room = CustomCode.MostBytes;
        CodeFile Read(string name, string path)
        {
            using FileStream file = InputFile.OpenFile(path);
            if ((room -= file.Length) < 0)
            {
                throw new InputException(
                    $"{path} takes the study's files past the limit of {CustomCode.MostBytes >> 20} MB.",
                    "List fewer."
                );
            }

            var bytes = new byte[file.Length];
            file.ReadExactly(bytes);
            return new CodeFile(CustomCode.IsInside(name) ? name : Path.GetFileName(name), bytes);
        }

        var code = new CustomCode(block.Origin.Blame(() => names.Zip(paths, Read).ToArray()), block.Timeout);
        Files = [.. paths.Zip(code.Files, (path, file) => (path, file.Path, Convert.ToHexStringLower(SHA256.HashData(file.Bytes))))];
        Supply = new InterpreterSupply(code, Math.Max(1, threads));
        try
        {
            CodeTrial.RequireFit(study, Supply.Greeting);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public InterpreterSupply Supply { get; }

    /// <summary>The study's, in full.</summary>
    public string Folder { get; }

    /// <summary>The code first.</summary>
    public List<(string Path, string Name, string Sha256)> Files { get; }

    public void Dispose() => Supply.Dispose();
}
