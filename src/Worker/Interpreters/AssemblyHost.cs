using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;
using DistBootstrap.Stats;

namespace DistBootstrap.Worker.Interpreters;

/// <summary>
/// Is to a .NET assembly what host.R is to an R file. It has a process of its own, since a thread cannot be stopped or survive a crash.
/// </summary>
internal static class AssemblyHost
{
    /// <summary>What makes the tool this host. It is no command, since only a worker gives it.</summary>
    public const string Argument = "--host-assembly";

    public static int Serve(string file)
    {
        string[] channel = Environment.GetEnvironmentVariable(Hosts.ChannelVariable)!.Split(' ');
        using var client = new TcpClient(AddressFamily.InterNetwork) { NoDelay = true };
        client.Connect(IPAddress.Loopback, int.Parse(channel[0], CultureInfo.InvariantCulture));
        using var stream = new BufferedStream(client.GetStream(), 1 << 18);
        stream.Write(Encoding.ASCII.GetBytes(channel[1]));
        (ISampleGenerator? generator, ISampleAnalyser? analyser) = (null, null);
        Attempt(() =>
        {
            Type[] types = Assembly.LoadFrom(Path.GetFullPath(file)).GetExportedTypes();
            (generator, analyser) = (Make<ISampleGenerator>(types), Make<ISampleAnalyser>(types));
            return Packet.Reply(PacketCode.Done, [RuntimeInformation.FrameworkDescription, NameOf(generator), NameOf(analyser)]);
        }).Write(stream);

        // It ends when its worker ends it.
        while (true)
        {
            var call = Packet.Read(stream);
            Attempt(() => Answer(call, generator, analyser)).Write(stream);
        }
    }

    private static string NameOf(object? method) => method?.GetType().FullName!.Replace('+', '.') ?? "";

    private static T? Make<T>(Type[] types)
        where T : class =>
        Array.FindAll(types, type => type.IsAssignableTo(typeof(T)) && !type.IsAbstract) switch
        {
            [] => null,
            [var only] => (T)Activator.CreateInstance(only)!,
            var several => throw new InvalidOperationException(
                $"{Words.List(several.Select(type => type.Name))} each implement {typeof(T).Name}"
            ),
        };

    private static Packet Attempt(Func<Packet> work)
    {
        try
        {
            return work();
        }
        catch (Exception thrown)
        {
            Exception failure = thrown is TargetInvocationException { InnerException: { } inner } ? inner : thrown;
            bool lacksAssembly =
                failure is FileNotFoundException { FileName: { } name } && name.Contains("Version=", StringComparison.Ordinal);
            return Packet.Reply(
                lacksAssembly ? PacketCode.Unavailable : PacketCode.Failed,
                [$"{failure.GetType().Name}: {failure.Message}"]
            );
        }
    }

    private static Packet Answer(Packet call, ISampleGenerator? generator, ISampleAnalyser? analyser)
    {
        var random = new SampleRandom(Vectors.Key(call.Vectors[0].Numbers));
        Dictionary<string, object> condition = call.Vectors[1..(1 + call.Conditions)].ToDictionary(vector => vector.Name, ValueOf);
        if (call.Code == PacketCode.Generate)
        {
            return Packet.Reply(PacketCode.Done, [], [.. generator!.Generate(condition, random).Frame.Columns.Select(Vectors.Of)]);
        }

        SurveyData sample = call.Vectors[(1 + call.Conditions)..]
            .Aggregate(new SurveyData(), (data, vector) => data.Add(Vectors.ToColumn(vector)));
        SampleFindings found = analyser!.Analyse(sample, condition, random);
        static Vector Named(string name, IDictionary<string, double> numbers) =>
            new(VectorKind.Named, name, [.. numbers.Keys], [.. numbers.Values]);
        string[] warnings = found.Warning is null ? [] : [found.Warning];
        return Packet.Reply(PacketCode.Done, warnings, Named("p", found.P), Named("estimate", found.Estimate), Named("se", found.Se));
    }

    private static object ValueOf(Vector vector)
    {
        Array values = (vector.Kind & ~VectorKind.List) switch
        {
            VectorKind.Text => Array.ConvertAll(vector.Numbers, code => vector.Texts[(int)code]),
            VectorKind.Logical => Array.ConvertAll(vector.Numbers, truth => truth != 0),
            _ => vector.Numbers,
        };
        return vector.Kind >= VectorKind.List ? values : values.GetValue(0)!;
    }
}
