using System.Globalization;
using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Files;
using DistBootstrap.Stats;

namespace DistBootstrap.Data.Formats;

/// <summary>What the readers built on other libraries share.</summary>
internal static class TypedRows
{
    /// <summary>A library meets a damaged file with any exception at all.</summary>
    public static T Guard<T>(string file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is not InputException)
        {
            throw InputFile.Damaged(file, failure.GetBaseException().Message, failure);
        }
    }

    public static double Weight(object? cell, NumberStyle style, string column, Func<string> place) =>
        cell switch
        {
            null => double.NaN,
            double or float or decimal or long or int or short => Convert.ToDouble(cell, CultureInfo.InvariantCulture),
            _ => WeightRows.Read(CellText.Spell(cell), style, problem => CellProblem.At(place(), problem), column),
        };
}
