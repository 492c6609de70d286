using System.Text.Json.Serialization;

namespace DistBootstrap.Data.Packed;

internal enum PackedType
{
    Number,

    /// <summary>Days since 1970-01-01.</summary>
    Date,
    Logical,

    /// <summary>Indexes, from zero, into the levels.</summary>
    Text,

    /// <summary>Text whose levels have their own order.</summary>
    Factor,

    /// <summary>Something that cannot be analysed, such as a list. Its label says what. It is refused only if it is used.</summary>
    Other,
}

internal sealed record PackedColumn(
    string Name,
    PackedType Type,
    string? Label = null,
    string[]? Levels = null,
    PackedLabel[]? Labels = null
);

internal sealed record PackedLabel(string Code, string Label);

internal sealed record PackedHeader(int Rows, PackedColumn[] Columns);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(PackedHeader))]
internal sealed partial class PackedJson : JsonSerializerContext;
