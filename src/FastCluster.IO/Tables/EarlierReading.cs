using FastCluster.Fitting;
using FastCluster.IO.Cells;

namespace FastCluster.IO.Tables;

/// <summary>How one of a model's columns was read.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Occurrence">Which of the file's columns of that name it was, from 0.</param>
/// <param name="Kind">What it held; null if that is not known.</param>
/// <param name="DecimalMark">Null if its numbers showed none.</param>
/// <param name="DateOrder">Null if its dates did not need one.</param>
internal sealed record ColumnReading(string Name, int Occurrence, ColumnKind? Kind = null, char? DecimalMark = null, DateOrder? DateOrder = null);

/// <summary>How the file behind a data set was read. A model keeps it, so that the next file is read alike.</summary>
internal sealed record EarlierReading(IReadOnlyList<ColumnReading> Columns, IReadOnlyList<string> MissingValues, double? ColorWeight)
{
    private readonly Dictionary<string, ColumnReading> byName = Columns
        .DistinctBy(column => column.Name, StringComparer.OrdinalIgnoreCase)
        .ToDictionary(column => column.Name, StringComparer.OrdinalIgnoreCase);

    /// <summary>The conditions that the rows had to meet.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    public bool HadNames { get; } = !Columns.All(column => Table.IsDefaultName(column.Name));

    public static EarlierReading Of(ClusterModel model) => model.Schema.Reading as EarlierReading ?? OfNames(model.ColumnNames);

    /// <summary>How some of a table's columns were read.</summary>
    public static EarlierReading Of(Table table, IEnumerable<Column> columns, ReadOptions options)
    {
        var occurrences = table.Columns.GroupBy(column => column.Name).SelectMany(namesakes => namesakes.Index())
            .ToDictionary(namesake => namesake.Item, namesake => namesake.Index);
        ColumnReading Describe(Column column) =>
            new(column.Name, occurrences.GetValueOrDefault(column), column.Kind)
            {
                DecimalMark = (column as ParsedColumn)?.DecimalMark,
                DateOrder = (column as MomentColumn)?.Order,
            };
        return new([.. columns.Select(Describe)], options.MissingValues, options.ColorWeight) { Where = options.Where };
    }

    /// <summary>For data that came from no file: a repeated name stands for its columns in order.</summary>
    public static EarlierReading OfNames(IEnumerable<string> names) =>
        new([.. MatchedColumns.Numbered(names).Select(column => new ColumnReading(column.Name, column.Occurrence))], [], null);

    public ColumnReading? Of(string name) => byName.GetValueOrDefault(name);

    /// <summary>Whether these cells name all the columns.</summary>
    public bool IsHeader(string[] cells) => HadNames && cells.Distinct(StringComparer.OrdinalIgnoreCase).Count(byName.ContainsKey) == byName.Count;

    /// <summary>The options with whatever they leave open taken from here. Spellings of missing are added to.</summary>
    public ReadOptions ApplyTo(ReadOptions options) =>
        options with
        {
            MissingValues = [.. MissingValues.Union(options.MissingValues)],
            ColorWeight = options.ColorWeight ?? ColorWeight,
            Where = options.Where.Count > 0 ? options.Where : Where,
            Earlier = this,
        };
}
