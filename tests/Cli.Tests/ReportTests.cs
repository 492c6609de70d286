using PuppeteerSharp;

namespace DistBootstrap.Cli.Tests;

public sealed class ReportTests : IDisposable
{
    private const string Hostile = "</text><img src=x onerror=alert(1)>";

    private readonly ScratchFolder folder = new();

    [NeedsFact("chromium")]
    public async Task Reports_ShowTheirPlotsAndHostileNamesAsText_WithNoErrorAndNoRequest()
    {
        string[] design = [HostileData(), .. Tool.Nhanes[1..]];
        string study = File.ReadAllText(Repository.File("studies/pps-linear.toml"))
            .Replace("[conditions]", $"[conditions]\n\"<script>\" = [\"{Hostile}\"]");
        Tool.Succeed([
            "glm",
            .. design,
            "--formula",
            "HI_CHOL ~ `<script>` + RIAGENDR",
            "--family",
            "binomial",
            "--out",
            folder.File("glm"),
        ]);
        Tool.Succeed(["table", .. design, "--vars", "<script>,race", "--out", folder.File("table")]);
        Tool.Succeed("simulate", folder.Write("study.toml", study), "--samples", "30", "--out", folder.File("study"));
        await using IBrowser browser = await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = NeedsFactAttribute.Locate("chromium"),
                Timeout = 120_000,

                // Chromium will not start its sandbox as root. The rule on names keeps the browser itself off the network.
                Args =
                [
                    .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                    "--disable-gpu",
                    "--disable-quic",
                    "--disable-component-update",
                    "--host-resolver-rules=\"MAP * ~NOTFOUND\"",
                ],
            }
        );
        foreach ((string name, int plots) in new[] { ("glm", 7), ("table", 4), ("study", 6) })
        {
            await using IPage page = await browser.NewPageAsync();
            (List<string> events, string address) = ([], new Uri(folder.File($"{name}/report.html")).AbsoluteUri);
            page.Console += (_, message) => events.Add(message.Message.Text);
            page.PageError += (_, error) => events.Add(error.Message);
            page.Request += (_, request) =>
                events.AddRange(request.Request.Url.StartsWith("data:", StringComparison.Ordinal) ? [] : [request.Request.Url]);
            await page.SetViewportAsync(new ViewPortOptions { Width = 375, Height = 800 });
            await page.GoToAsync(address);

            Assert.Equal([address], events);
            Assert.Equal(
                plots,
                await page.EvaluateExpressionAsync<int>(
                    "[...document.querySelectorAll('.plot svg')].filter(s => s.clientWidth > 250 && s.querySelector('text')).length"
                )
            );
            Assert.Equal(
                0,
                await page.EvaluateExpressionAsync<int>(
                    "document.querySelectorAll('script, img').length + document.documentElement.scrollWidth - innerWidth"
                )
            );
            Assert.Matches("(?s)^(?=.*<script>)(?=.*<img src=x)", await page.EvaluateExpressionAsync<string>("document.body.innerText"));
        }
    }

    [Fact]
    public void Report_RebuildsTheSamePage_AndNothingInTheFolderIsRunnable()
    {
        Outcome run = Tool.Succeed([
            "glm",
            HostileData(),
            .. Tool.Nhanes[1..],
            "--formula",
            "HI_CHOL ~ `<script>` + `=cmd()`",
            "--out",
            folder.File("out"),
        ]);
        string page = File.ReadAllText(folder.File("out/report.html"));
        File.Delete(folder.File("out/report.html"));
        Tool.Succeed("report", folder.File("out"));

        Assert.Equal(page, File.ReadAllText(folder.File("out/report.html")));
        Assert.Contains("SHA-256 " + Data.Files.InputFile.Sha256(folder.File("data.csv")), page, StringComparison.Ordinal);
        Assert.Contains("\\u001b[31m", run.Output, StringComparison.Ordinal);
        // Two statistics for each of two hypotheses, and five coefficients.
        Assert.Equal(1 + (999 * (4 + 5)), File.ReadLines(folder.File("out/replicates.csv")).Count());
    }

    [NeedsFact("Rscript")]
    public void CsvFiles_ReadInRAsTheyAre()
    {
        Tool.Succeed(["glm", .. Tool.Nhanes, .. Tool.Logistic, "--out", folder.Root]);
        Outcome r = ChildProcess.Run(
            "Rscript",
            "-e",
            """
            setwd(commandArgs(TRUE)[1]);
            r <- subset(read.csv("results.csv"), method == "bootstrap-lr");
            b <- subset(read.csv("replicates.csv"), quantity == "bootstrap-lr");
            p <- mapply(function(h, t) (1 + sum(b$value[b$subject == h] >= t)) / 1000, r$hypothesis, r$statistic);
            cat(all.equal(r$p, unname(p)), nrow(r), class(r$recommended))
            """.ReplaceLineEndings(" "),
            folder.Root
        );

        Assert.Equal("TRUE 3 logical", r.Output);
    }

    public void Dispose() => folder.Dispose();

    private string HostileData() =>
        folder.Write(
            "data.csv",
            File.ReadAllText(Repository.File(Tool.Nhanes[0]))
                .Replace("agecat", "<script>")
                .Replace("id,", "=cmd(),")
                .Replace("(59,Inf]", Hostile)
                .Replace("(39,59]", "x^{\u001b[31m")
        );
}
