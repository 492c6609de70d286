namespace DistBootstrap.Compare;

/// <summary>The school survey from each format, beside the same analysis from CSV. R's haven writes the files.</summary>
internal static class Formats
{
    private static readonly (string Extension, string Write)[] Writers =
    [
        ("dta", "write_dta(d, path)"),
        ("sav", "write_sav(d, path, compress = 'byte')"),
        ("zsav", "write_sav(d, path, compress = 'zsav')"),
        ("sas7bdat", "write_sas(d, path)"),
        ("xpt", "write_xpt(d, path, name = 'schools')"),
    ];

    public static void Measure(Bench bench)
    {
        string[] files = [bench.Schools(), .. Writers.Select(writer => Converted(bench, writer.Extension, writer.Write))];
        Timing[] runs = Timing.Medians(9, Array.ConvertAll(files, file => bench.Supplied(file)));
        Bench.Heading("School survey from", "File", "Whole command", "Reading", "Over CSV's time");
        foreach ((string file, Timing run) in files.Zip(runs))
        {
            if (run.Json["tests"]!.ToJsonString() != runs[0].Json["tests"]!.ToJsonString())
            {
                throw new InvalidOperationException($"The tests from {file} are not those from CSV.");
            }

            string size = $"{new FileInfo(file).Length / 1e6:F0} MB";
            Bench.Row($"`{Path.GetExtension(file)}`", size, run, $"{run.ReadSeconds:F2} s", $"{run.Seconds / runs[0].Seconds:F2}");
        }
    }

    private static string Converted(Bench bench, string extension, string write)
    {
        (string file, string partial) = (bench.File($"schools.{extension}"), bench.File($"partial.{extension}"));
        if (!File.Exists(file))
        {
            Timing.Of(["Rscript", "-e", $"library(haven); d <- data.table::fread('{bench.Schools()}'); path <- '{partial}'; {write}"]);
            File.Move(partial, file);
        }

        return file;
    }
}
