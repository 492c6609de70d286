using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using System.Text;

namespace DistBootstrap.Data.Formats;

/// <summary>One run of ReadStat over a stream, with its callbacks as delegates. No exception may cross the C frames.</summary>
internal sealed unsafe class ReadStatParse(Stream stream)
{
    private Exception? failure;

    /// <summary>Gets a variable and the name of its set of labels, and returns whether its values are wanted.</summary>
    public required Func<nint, string?, bool> OnVariable { get; init; }

    /// <summary>Gets a row, a variable and a value, and returns whether to go on.</summary>
    public required Func<int, nint, ReadStat.Value, bool> OnValue { get; init; }

    public Action<string, ReadStat.Value, string>? OnLabel { get; init; }

    /// <summary>−1 where the format does not say.</summary>
    public int DeclaredRows { get; private set; } = -1;

    public bool WasStopped { get; private set; }

    /// <summary>Returns ReadStat's complaint, or null.</summary>
    public string? Run(string parseFunction, string? encoding)
    {
        nint parser = ReadStat.NewParser();
        var self = GCHandle.Alloc(this);
        try
        {
            stream.Position = 0;
            ReadStat.Call("set_open_handler", parser, (delegate* unmanaged<nint, nint, int>)&Ignore);
            ReadStat.Call("set_close_handler", parser, (delegate* unmanaged<nint, nint, int>)&Ignore);
            ReadStat.Call("set_update_handler", parser, (delegate* unmanaged<nint, nint, int>)&Ignore);
            ReadStat.Call("set_seek_handler", parser, (delegate* unmanaged<long, int, nint, long>)&Seek);
            ReadStat.Call("set_read_handler", parser, (delegate* unmanaged<byte*, nuint, nint, nint>)&Read);
            ReadStat.Call("set_io_ctx", parser, (void*)GCHandle.ToIntPtr(self));
            ReadStat.Call("set_metadata_handler", parser, (delegate* unmanaged<nint, nint, int>)&Metadata);
            ReadStat.Call("set_variable_handler", parser, (delegate* unmanaged<int, nint, byte*, nint, int>)&Variable);
            ReadStat.Call("set_value_handler", parser, (delegate* unmanaged<int, nint, ReadStat.Value, nint, int>)&Value);
            ReadStat.Call("set_value_label_handler", parser, (delegate* unmanaged<byte*, ReadStat.Value, byte*, nint, int>)&Label);
            fixed (
                byte* name = encoding is null ? null : Encoding.ASCII.GetBytes(encoding + "\0"),
                    path = "\0"u8
            )
            {
                ReadStat.Call("set_file_character_encoding", parser, name);
                int error = ReadStat.Call(parseFunction, parser, path, GCHandle.ToIntPtr(self));
                if (failure is not null)
                {
                    ExceptionDispatchInfo.Throw(failure);
                }

                return error == 0 || WasStopped ? null : ReadStat.Text(ReadStat.ErrorMessage(error)) ?? $"error {error}";
            }
        }
        finally
        {
            ReadStat.FreeParser(parser);
            self.Free();
        }
    }

    private static ReadStatParse Of(nint context) => (ReadStatParse)GCHandle.FromIntPtr(context).Target!;

    [UnmanagedCallersOnly]
    private static int Ignore(nint first, nint second) => 0;

    [UnmanagedCallersOnly]
    private static long Seek(long offset, int origin, nint context) => Of(context).Move(offset, (SeekOrigin)origin);

    [UnmanagedCallersOnly]
    private static nint Read(byte* buffer, nuint count, nint context) =>
        Of(context).Fill(new Span<byte>(buffer, (int)Math.Min(count, int.MaxValue)));

    [UnmanagedCallersOnly]
    private static int Metadata(nint metadata, nint context)
    {
        Of(context).DeclaredRows = ReadStat.RowCount(metadata);
        return ReadStat.Continue;
    }

    [UnmanagedCallersOnly]
    private static int Variable(int index, nint variable, byte* labels, nint context)
    {
        string? set = ReadStat.Text(labels);
        return Of(context).Guard(parse => parse.OnVariable(variable, set) ? ReadStat.Continue : ReadStat.SkipVariable);
    }

    [UnmanagedCallersOnly]
    private static int Label(byte* set, ReadStat.Value value, byte* label, nint context)
    {
        (string name, string text) = (ReadStat.Text(set) ?? "", ReadStat.Text(label) ?? "");
        return Of(context)
            .Guard(parse =>
            {
                parse.OnLabel?.Invoke(name, value, text);
                return ReadStat.Continue;
            });
    }

    // Called for every cell, so it makes no closure.
    [UnmanagedCallersOnly]
    private static int Value(int row, nint variable, ReadStat.Value value, nint context)
    {
        ReadStatParse parse = Of(context);
        try
        {
            parse.WasStopped = !parse.OnValue(row, variable, value);
            return parse.WasStopped ? ReadStat.Abort : ReadStat.Continue;
        }
        catch (Exception thrown)
        {
            return parse.Fail(thrown);
        }
    }

    private int Guard(Func<ReadStatParse, int> callback)
    {
        try
        {
            return callback(this);
        }
        catch (Exception thrown)
        {
            return Fail(thrown);
        }
    }

    private int Fail(Exception thrown)
    {
        failure = thrown;
        return ReadStat.Abort;
    }

    private long Move(long offset, SeekOrigin origin)
    {
        long target = origin switch
        {
            SeekOrigin.Begin => offset,
            SeekOrigin.Current => stream.Position + offset,
            _ => stream.Length + offset,
        };
        return target < 0 || target > stream.Length ? -1 : stream.Position = target;
    }

    private int Fill(Span<byte> buffer)
    {
        try
        {
            return stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        }
        catch (IOException)
        {
            return -1;
        }
    }
}
