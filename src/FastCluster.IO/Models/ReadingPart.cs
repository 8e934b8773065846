using System.Text;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Models;

/// <summary>The notes that say how a model's file was read.</summary>
internal static class ReadingPart
{
    private const string Columns = "columns", Missing = "missing", Color = "color", Where = "where";

    /// <summary>A column's occurrence, kind, decimal mark and date order; −1 stands for none.</summary>
    private const int Fields = 4;

    public static void Add(EarlierReading reading, ModelNotes notes)
    {
        int[] FieldsOf(ColumnReading column) => [column.Occurrence, (int?)column.Kind ?? -1, column.DecimalMark ?? -1, (int?)column.DateOrder ?? -1];

        notes.AddList<int>(Columns, [.. reading.Columns.SelectMany(FieldsOf)]);
        notes.AddList<byte>(Missing, Joined(reading.MissingValues));
        notes.AddList<byte>(Where, Joined(reading.Where));
        notes.AddList<double>(Color, reading.ColorWeight is { } weight ? [weight] : []);
    }

    /// <summary>Null if the model's data came from no file.</summary>
    public static EarlierReading? Take(IReadOnlyList<string> names, ModelNotes notes)
    {
        int[][] columns = [.. notes.TakeList<int>(Columns).Chunk(Fields)];
        if (columns is [])
            return null;

        bool areUsable = Array.TrueForAll(columns, column => column is [>= 0, >= -1 and <= (int)ColumnKind.Text, -1 or '.' or ',', >= -1 and <= 1]);
        ModelReader.Require(areUsable && columns.Length == names.Count, $"an unusable part '{Columns}'");
        ColumnReading ToReading(int[] fields, int at) =>
            new(names[at], fields[0], fields[1] < 0 ? null : (ColumnKind)fields[1], fields[2] < 0 ? null : (char)fields[2],
                fields[3] < 0 ? null : (DateOrder)fields[3]);

        string[] Texts(string name) => Encoding.UTF8.GetString(notes.TakeList<byte>(name)).Split('\0', StringSplitOptions.RemoveEmptyEntries);
        return new([.. columns.Select(ToReading)], Texts(Missing), notes.TakeNumbers(Color, 1) is [var weight] ? weight : null)
        {
            Where = Texts(Where),
        };
    }

    private static byte[] Joined(IEnumerable<string> texts) => Encoding.UTF8.GetBytes(string.Join('\0', texts));
}
