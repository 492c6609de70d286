using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Layouts;

namespace DistBootstrap.Data.FixedWidth;

/// <summary>Gives a column that has been read the labels, missing codes and changes of its layout.</summary>
internal static class FieldRules
{
    public static void Apply(RawColumn column, Field field, Layout layout, NumberStyle style)
    {
        column.Label = field.Label;
        if (field.LabelSet is not null && layout.LabelSets.GetValueOrDefault(field.LabelSet) is { } labels)
        {
            column.SetLabels(labels.Select(label => (CellText.Tidy(label.Key), CellText.Tidy(label.Value))));
        }

        if (field.Changes.Count == 0 && field.MissingTexts.Count == 0)
        {
            return;
        }

        double[] numbers = column.Numbers;
        for (int row = 0; row < numbers.Length; row++)
        {
            string? text = column.Texts.IsEmpty ? null : column.Texts[row];
            double before = text is null ? numbers[row] : style.Parse(text) ?? double.NaN;
            double after = field.Changed(before);
            if (text is not null && field.MissingTexts.Contains(text))
            {
                column.Set(row, double.NaN);
            }
            else if (!after.Equals(before))
            {
                column.Set(row, after);
            }
        }
    }
}
