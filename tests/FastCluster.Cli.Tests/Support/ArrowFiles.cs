using System.Text;
using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace FastCluster.Cli.Tests.Support;

/// <summary>One table of many types, in each of the columnar formats.</summary>
internal static class ArrowFiles
{
    public const string AsCsv =
        "x,big,flag,price,nothing,day,at,clock,name,tags\n"
        + "1.5,9007199254740993,True,12.50,,2020-03-14,2020-03-14T01:00:00.5Z,01:02:03,a,\"[1,2]\"\n"
        + ",,,,,,,,,\n"
        + "9,-4,False,-0.05,,1969-12-31,1969-12-31T23:59:59Z,23:00:00,b,[]\n";

    public static byte[] In(string format)
    {
        var batch = Batch();
        using var stream = new MemoryStream();
        if (format.EndsWith("parquet", StringComparison.Ordinal))
        {
            using var builder = new WriterPropertiesBuilder();
            if (format == "v2.parquet")
                builder.DataPageVersion(ParquetDataPageVersion.V2).DisableDictionary().Encoding("at", ParquetSharp.Encoding.DeltaBinaryPacked);
            using var properties = builder.EnablePageChecksum().Build();
            using var parquet = new FileWriter(stream, batch.Schema, properties, leaveOpen: true);
            parquet.WriteRecordBatch(batch, chunkSize: 2);
            parquet.Close();
            return stream.ToArray();
        }

        var options = format == "feather"
            ? new IpcOptions { CompressionCodec = CompressionCodecType.Lz4Frame, CompressionCodecFactory = new CompressionCodecFactory() }
            : new IpcOptions();
        using var writer = format == "arrows"
            ? new ArrowStreamWriter(stream, batch.Schema, leaveOpen: true, options)
            : new ArrowFileWriter(stream, batch.Schema, leaveOpen: true, options);
        writer.WriteRecordBatch(batch);
        writer.WriteEnd();
        return stream.ToArray();
    }

    private static RecordBatch Batch()
    {
        var tags = new ListArray.Builder(Int32Type.Default).Append();
        ((Int32Array.Builder)tags.ValueBuilder).Append(1).Append(2);
        var (day, second) = (new DateTime(2020, 3, 14, 0, 0, 0, DateTimeKind.Utc), DateTimeOffset.UnixEpoch.AddSeconds(-1));
        (string Name, IArrowArray Values)[] columns =
        [
            ("x", new DoubleArray.Builder().Append(1.5).AppendNull().Append(9).Build()),
            ("big", new Int64Array.Builder().Append(9007199254740993).AppendNull().Append(-4).Build()),
            ("flag", new BooleanArray.Builder().Append(true).AppendNull().Append(false).Build()),
            ("price", new Decimal128Array.Builder(new Decimal128Type(20, 2)).Append(12.5m).AppendNull().Append(-0.05m).Build()),
            ("nothing", new NullArray(3)),
            ("day", new Date32Array.Builder().Append(day).AppendNull().Append(second.UtcDateTime.Date).Build()),
            ("at", new TimestampArray.Builder(Apache.Arrow.Types.TimeUnit.Microsecond, "UTC")
                .Append(day.AddSeconds(3600.5)).AppendNull().Append(second).Build()),
            ("clock", new Time32Array.Builder(Apache.Arrow.Types.TimeUnit.Millisecond).Append(3_723_000).AppendNull().Append(82_800_000).Build()),
            ("name", new StringArray.Builder().Append("a").AppendNull().Append("b").Build()),
            ("tags", tags.AppendNull().Append().Build()),
        ];
        var fields = columns.Select(column => new Field(column.Name, column.Values.Data.DataType, nullable: true));
        return new(new Apache.Arrow.Schema(fields, null), columns.Select(column => column.Values), 3);
    }
}
