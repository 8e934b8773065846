using System.Runtime.InteropServices;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace FastCluster.ML;

/// <summary>Makes a data set of a data view: of floats if its columns hold nothing else, and otherwise of doubles.</summary>
internal static class DataViewReader
{
    public static Dataset Read(IDataView view, string[] names, string? weightColumn)
    {
        DataViewSchema.Column[] columns = RowReader.Find(view.Schema, names),
            weighing = RowReader.Find(view.Schema, weightColumn is null ? [] : [weightColumn]);
        Slot[] slots = [.. columns.SelectMany(RowReader.SlotsOf)];
        if (slots is [])
            throw new InvalidInputException("There is no column to cluster on.");
        if (weighing is [var weight] && RowReader.SlotsOf(weight).ToArray() is not [{ IsCategory: false }])
            throw new InvalidInputException($"Column '{weight.Name}' must hold one number for each row, to be the weights.");

        var categories = Array.ConvertAll(slots, slot => slot.IsCategory ? new OrderedDictionary<string, bool>() : null);
        double CodeOf(int slot, string category) => categories[slot]!.TryAdd(category, true, out int code) ? categories[slot]!.Count - 1 : code;

        using var cursor = view.GetRowCursor(columns.Union(weighing));
        var reader = new RowReader(cursor, [.. columns, .. weighing], view as DataFrame, CodeOf);
        List<double> values = [], weights = [];
        double[] row = new double[slots.Length + weighing.Length];
        while (cursor.MoveNext())
        {
            reader.Read(row);
            values.AddRange(row.AsSpan(0, slots.Length));
            weights.AddRange(row.AsSpan(slots.Length));
        }

        var slotNames = slots.Select(slot => slot.Name);
        var data = Array.TrueForAll(slots, slot => slot.IsSingle)
            ? Dataset.FromRows<float>(CollectionsMarshal.AsSpan(values.ConvertAll(value => (float)value)), slots.Length, slotNames)
            : Dataset.FromRows<double>(CollectionsMarshal.AsSpan(values), slots.Length, slotNames);
        data.Categories = Array.ConvertAll(categories, own => own?.Keys.ToArray());
        return weighing is [] ? data : data.WithWeights(CollectionsMarshal.AsSpan(weights));
    }
}
