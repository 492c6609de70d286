using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace DistBootstrap.Fixtures;

internal sealed record Outcome(int ExitCode, string Output, string Errors)
{
    /// <summary>The standard output of a run that must have succeeded.</summary>
    public JsonNode Json => ExitCode == 0 ? JsonNode.Parse(Output)! : throw new InvalidOperationException($"Exit {ExitCode}: {Errors}");

    /// <summary>The part of the JSON that must not depend on how the work was divided.</summary>
    public string JsonOutsideRun
    {
        get
        {
            JsonObject result = Json.AsObject();
            result.Remove("run");
            return result.ToJsonString();
        }
    }
}

/// <summary>A process that a test started, in the repository's root. Disposing ends it.</summary>
internal sealed class ChildProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process process;
    private readonly Task<string> output;
    private readonly StringBuilder errors = new();

    public ChildProcess(string program, IEnumerable<string> arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Repository.Root,
        };
        foreach ((string name, string value) in environment)
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        output = process.StandardOutput.ReadToEndAsync();
        process.ErrorDataReceived += (_, line) =>
        {
            lock (errors)
            {
                errors.Append(line.Data is null ? "" : line.Data + "\n");
            }
        };
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    public Stream Input => process.StandardInput.BaseStream;

    public string ErrorsSoFar
    {
        get
        {
            lock (errors)
            {
                return errors.ToString();
            }
        }
    }

    public static Outcome Run(string program, params string[] arguments)
    {
        using var child = new ChildProcess(program, arguments);
        return child.Wait();
    }

    public Outcome Wait()
    {
        process.StandardInput.Close();
        Assert.True(process.WaitForExit(Patience), $"No exit in {Patience}. Standard error: {ErrorsSoFar}");
        process.WaitForExit();
        return new Outcome(process.ExitCode, output.GetAwaiter().GetResult(), ErrorsSoFar);
    }

    public void WaitUntil(Func<bool> condition) =>
        Assert.True(
            SpinWait.SpinUntil(() => Pause() && (condition() || HasExited), Patience) && condition(),
            $"Never happened. {ErrorsSoFar}"
        );

    /// <summary>Sends a signal by name, such as KILL or STOP.</summary>
    public void Signal(string name) => Assert.Equal(0, Run("sh", "-c", $"kill -{name} {Id}").ExitCode);

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }

    private static bool Pause()
    {
        Thread.Sleep(20);
        return true;
    }
}
