using DistBootstrap.Data.Files;
using DistBootstrap.Stats;

namespace DistBootstrap.Data.Formats.Binary;

/// <summary>
/// Turns a parser's failure into a refusal that is true to its cause. A parser throws <see cref="InvalidDataException"/> where a file
/// breaks its format's published rules, <see cref="NotSupportedException"/> for a feature that we lack, and
/// <see cref="FormatException"/> where it cannot tell which. A position outside a span is of that last kind.
/// </summary>
internal static class ParseGuard
{
    private const string Export = "Open it in the program that wrote it, and save it again in a plainer form or as CSV.";

    public static T Run<T>(string file, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException)
        {
            throw InputFile.Damaged(file, failure.Message, failure);
        }
        catch (NotSupportedException failure)
        {
            throw new InputException($"{file} has {failure.Message}, which this tool does not read.", Export, failure);
        }
        catch (Exception failure) when (failure is FormatException or IndexOutOfRangeException or ArgumentException or OverflowException)
        {
            string detail = failure is FormatException ? failure.Message : "a position or a length in it is out of range";
            throw new InputException(
                $"{file} cannot be read ({detail}). It has a form that this tool does not know, or has been altered.",
                Export,
                failure
            );
        }
    }

    /// <summary>Refuses a file that breaks a published rule of its format.</summary>
    public static void Check(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidDataException(otherwise);
        }
    }
}
