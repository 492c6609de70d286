using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using DistBootstrap.Cli.Commands;
using DistBootstrap.Stats;

namespace DistBootstrap.Cli.Results;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull
)]
[JsonSerializable(typeof(AnalysisOutput))]
[JsonSerializable(typeof(StudyOutput))]
[JsonSerializable(typeof(StoredStudy))]
[JsonSerializable(typeof(JsonObject))]
internal sealed partial class Json : JsonSerializerContext
{
    public static byte[] Bytes<T>(T value, JsonTypeInfo<T> type)
    {
        var bytes = new MemoryStream();
        using (
            var writer = new Utf8JsonWriter(
                bytes,
                new JsonWriterOptions
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            JsonSerializer.Serialize(writer, value, type);
        }

        bytes.WriteByte((byte)'\n');
        return bytes.ToArray();
    }

    public static void Print<T>(T value, JsonTypeInfo<T> type)
    {
        using Stream output = Console.OpenStandardOutput();
        output.Write(Bytes(value, type));
    }

    public static T Parse<T>(string text, JsonTypeInfo<T> type, string file)
    {
        try
        {
            return JsonNode.Parse(text)?["format"]?.GetValue<int>() is <= Results.AnalysisOutput.CurrentFormat
                ? JsonSerializer.Deserialize(text, type)!
                : throw new InputException(
                    $"{file} has no format number, or a newer one than {Results.AnalysisOutput.CurrentFormat}. Upgrade distbootstrap."
                );
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException or FormatException)
        {
            throw new InputException($"{file} is damaged ({failure.Message}). Run its command again.", failure);
        }
    }
}
