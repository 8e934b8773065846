using System.Text.Json;
using System.Text.Json.Serialization;

namespace FastCluster;

/// <summary>
/// Lets <see cref="JsonSerializer"/> write a <see cref="Dataset"/>, and so any result, as <c>ColumnNames</c> and <c>Rows</c>. A missing
/// value is null, and a category is its name. It is applied without being asked for, and reads what it wrote as doubles.
/// </summary>
public sealed class DatasetJsonConverter : JsonConverter<Dataset>
{
    private const string Names = "ColumnNames", Rows = "Rows";

    /// <inheritdoc/>
    public override bool CanConvert(Type typeToConvert) => typeof(Dataset).IsAssignableFrom(typeToConvert);

    /// <inheritdoc/>
    public override Dataset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        using var document = JsonDocument.ParseValue(ref reader);
        try
        {
            JsonElement[] Items(string property) => [.. document.RootElement.GetProperty(Spell(property, options)).EnumerateArray()];
            string[] names = [.. Items(Names).Select(name => name.GetString()!)];
            JsonElement[][] rows = [.. Items(Rows).Select(row => row.EnumerateArray().ToArray())];
            if (Array.FindIndex(rows, row => row.Length != names.Length) is >= 0 and var uneven)
                throw new JsonException($"Row {uneven + 1} has {rows[uneven].Length} values; {names.Length} were expected.");
            return Dataset.FromMixed([.. names.Select((name, column) => ReadColumn(name, [.. rows.Select(row => row[column])]))]);
        }
        catch (Exception failure) when (failure is KeyNotFoundException or InvalidOperationException or ArgumentException or InvalidInputException)
        {
            throw new JsonException($"A data set must have {Spell(Names, options)} and {Spell(Rows, options)}: {failure.Message}", failure);
        }
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, Dataset value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(value);
        writer.WriteStartObject();
        writer.WriteStartArray(Spell(Names, options));
        foreach (string name in value.ColumnNames)
            writer.WriteStringValue(name);
        writer.WriteEndArray();

        writer.WriteStartArray(Spell(Rows, options));
        for (int row = 0; row < value.RowCount; row++)
        {
            writer.WriteStartArray();
            for (int column = 0; column < value.ColumnCount; column++)
                WriteCell(writer, value, value[row, column], column);
            writer.WriteEndArray();
        }
        writer.WriteEndArray();
        writer.WriteEndObject();
    }

    private static string Spell(string name, JsonSerializerOptions? options) => options?.PropertyNamingPolicy?.ConvertName(name) ?? name;

    private static DatasetColumn ReadColumn(string name, JsonElement[] cells) =>
        Array.Exists(cells, cell => cell.ValueKind == JsonValueKind.String)
            ? DatasetColumn.Categorical(name, cells.Select(cell => cell.GetString()))
            : DatasetColumn.Numeric(name, [.. cells.Select(cell => cell.ValueKind == JsonValueKind.Null ? double.NaN : cell.GetDouble())]);

    private static void WriteCell(Utf8JsonWriter writer, Dataset data, double value, int column)
    {
        if (double.IsNaN(value))
            writer.WriteNullValue();
        else if (data.Categories[column] is { } categories)
            writer.WriteStringValue(categories[(int)value]);
        else if (data.ElementType == typeof(float))
            writer.WriteNumberValue((float)value);
        else
            writer.WriteNumberValue(value);
    }
}
