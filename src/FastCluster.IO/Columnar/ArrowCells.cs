using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using Apache.Arrow;
using Apache.Arrow.Arrays;
using Apache.Arrow.Types;
using FastCluster.IO.Cells;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Columnar;

/// <summary>One value of an Arrow array of any type, as a number or as text.</summary>
internal static class ArrowCells
{
    private const long NanosecondsInSecond = 1_000_000_000;

    public static ColumnKind KindOf(IArrowType type) =>
        type switch
        {
            DictionaryType coded => KindOf(coded.ValueType),
            RunEndEncodedType runs => KindOf(runs.ValuesDataType),
            BooleanType => ColumnKind.Boolean,
            NumberType or NullType or Decimal32Type or Decimal64Type or Decimal128Type or Decimal256Type => ColumnKind.Number,
            DateType => ColumnKind.Date,
            TimestampType => ColumnKind.Timestamp,
            TimeType or DurationType => ColumnKind.Time,
            StringType or LargeStringType or StringViewType => ColumnKind.Text,
            _ => IsBinary(type) ? ColumnKind.Text : ColumnKind.Nested,
        };

    public static bool IsBinary(IArrowType type) => type is BinaryType or LargeBinaryType or BinaryViewType or FixedSizeBinaryType;

    /// <summary>NaN for a null. A date or a time is in the unit of its kind.</summary>
    public static double NumberAt(IArrowArray array, int row) =>
        Decode(array, row) switch
        {
            null => double.NaN,
            (BooleanArray values, var at) => values.GetValue(at) == true ? 1 : 0,
            (DoubleArray values, var at) => values.Values[at],
            (FloatArray values, var at) => values.Values[at],
            (HalfFloatArray values, var at) => (double)values.Values[at],
            var (values, at) when WholeAt(values, at) is { } whole => (double)whole,
            var (values, at) when NanosecondsAt(values, at) is { } time => ToSeconds(time) / KindOf(values.Data.DataType).SecondsInUnit(),
            var (values, at) => double.Parse(DecimalAt(values, at)!, CultureInfo.InvariantCulture),
        };

    /// <summary>Null for a null or a NaN. A nested value is written as JSON.</summary>
    public static string? TextAt(IArrowArray array, int row) =>
        Decode(array, row) switch
        {
            null => null,
            (StringArray values, var at) => values.GetString(at),
            (LargeStringArray values, var at) => values.GetString(at),
            (StringViewArray values, var at) => values.GetString(at),
            (BooleanArray values, var at) => values.GetValue(at).ToString(),
            (DoubleArray values, var at) => Written(values.Values[at]),
            (FloatArray values, var at) => Written(values.Values[at]),
            (HalfFloatArray values, var at) => Written((double)values.Values[at]),
            var (values, at) => (WholeAt(values, at) is { } whole ? Written(whole) : null)
                ?? MomentAt(values, at) ?? DecimalAt(values, at) ?? BinaryAt(values, at) ?? NestedAt(values, at),
        };

    /// <summary>The array and the row that really hold a value; null if it is null.</summary>
    private static (IArrowArray Values, int At)? Decode(IArrowArray array, int row) =>
        array switch
        {
            NullArray => null,
            RunEndEncodedArray runs => Decode(runs.Values, runs.FindPhysicalIndex(row)),
            _ when array.IsNull(row) => null,
            DictionaryArray coded => Decode(coded.Dictionary, (int)WholeAt(coded.Indices, row)!.Value),
            _ => (array, row),
        };

    private static string? Written<T>(T value)
        where T : INumber<T> => T.IsNaN(value) ? null : value.ToString(null, CultureInfo.InvariantCulture);

    private static Int128? WholeAt(IArrowArray array, int row) =>
        array switch
        {
            Int64Array values => values.Values[row],
            Int32Array values => values.Values[row],
            Int16Array values => values.Values[row],
            Int8Array values => values.Values[row],
            UInt64Array values => values.Values[row],
            UInt32Array values => values.Values[row],
            UInt16Array values => values.Values[row],
            UInt8Array values => values.Values[row],
            _ => null,
        };

    private static Int128? NanosecondsAt(IArrowArray array, int row)
    {
        Int128 tick = (array.Data.DataType as TimeBasedType)?.Unit switch
        {
            TimeUnit.Second => NanosecondsInSecond,
            TimeUnit.Millisecond => 1_000_000,
            TimeUnit.Microsecond => 1000,
            _ => 1,
        };
        return array switch
        {
            Date32Array days => (Int128)days.Values[row] * 86_400 * NanosecondsInSecond,
            Date64Array milliseconds => (Int128)milliseconds.Values[row] * 1_000_000,
            Time32Array ticks => ticks.Values[row] * tick,
            Time64Array or TimestampArray or DurationArray => ((PrimitiveArray<long>)array).Values[row] * tick,
            _ => null,
        };
    }

    private static double ToSeconds(Int128 nanoseconds) =>
        (double)(nanoseconds / NanosecondsInSecond) + (double)(nanoseconds % NanosecondsInSecond) / NanosecondsInSecond;

    private static string? MomentAt(IArrowArray array, int row) =>
        NanosecondsAt(array, row) is { } time
            ? MomentText.Format(KindOf(array.Data.DataType), time) + (array.Data.DataType is TimestampType { IsTimeZoneAware: true } ? "Z" : "")
            : null;

    private static string? DecimalAt(IArrowArray array, int row) =>
        array switch
        {
            Decimal32Array values => values.GetString(row),
            Decimal64Array values => values.GetString(row),
            Decimal128Array values => values.GetString(row),
            Decimal256Array values => values.GetString(row),
            _ => null,
        };

    private static string? BinaryAt(IArrowArray array, int row) =>
        array switch
        {
            BinaryArray values => BytesAsText(values.GetBytes(row)),
            LargeBinaryArray values => BytesAsText(values.GetBytes(row)),
            BinaryViewArray values => BytesAsText(values.GetBytes(row)),
            FixedSizeBinaryArray values when values.GetBytes(row) is { Length: 16 } id => $"{new Guid(id, bigEndian: true)}",
            FixedSizeBinaryArray values => BytesAsText(values.GetBytes(row)),
            _ => null,
        };

    /// <summary>Older writers store text as plain bytes. Anything else is shown in hexadecimal.</summary>
    private static string BytesAsText(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) && !bytes.ContainsAnyInRange((byte)0, (byte)0x1F) ? Encoding.UTF8.GetString(bytes) : $"0x{Convert.ToHexString(bytes)}";

    private static string NestedAt(IArrowArray array, int row) =>
        array switch
        {
            StructArray members => JsonOf(members, row),
            ListArray lists => JsonOf(lists.GetSlicedValues(row)),
            LargeListArray lists => JsonOf(lists.GetSlicedValues(row)),
            FixedSizeListArray lists => JsonOf(lists.GetSlicedValues(row)),
            ListViewArray lists => JsonOf(lists.GetSlicedValues(row)),
            _ => throw new InvalidInputException($"A column of type {array.Data.DataType.Name} cannot be written as text. Write a .parquet file."),
        };

    private static string JsonOf(StructArray members, int row)
    {
        var fields = ((StructType)members.Data.DataType).Fields;
        return $"{{{string.Join(',', fields.Zip(members.Fields, (field, values) => $"{Quoted(field.Name)}:{JsonAt(values, row)}"))}}}";
    }

    private static string JsonOf(IArrowArray items) => $"[{string.Join(',', Enumerable.Range(0, items.Length).Select(at => JsonAt(items, at)))}]";

    private static string JsonAt(IArrowArray array, int row) =>
        (TextAt(array, row), KindOf(array.Data.DataType)) switch
        {
            (null, _) => "null",
            (var text, ColumnKind.Boolean) => text.ToLowerInvariant(),
            (var text, ColumnKind.Number or ColumnKind.Nested) => text,
            (var text, _) => Quoted(text),
        };

    private static string Quoted(string text) => $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";
}
