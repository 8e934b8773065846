using FastCluster.IO.Clouds;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Las;

/// <summary>One of the eleven kinds of point record in ASPRS LAS 1.4.</summary>
/// <param name="Number">From 0 to 10.</param>
/// <param name="Length">Its bytes, before any extra ones.</param>
/// <param name="Time">Where its time is, or 0 if it has none.</param>
/// <param name="Color">The same for its colour.</param>
/// <param name="Infrared">The same for its near infrared.</param>
/// <param name="Wave">The same for its wave packet.</param>
internal sealed record PointFormat(int Number, int Length, int Time = 0, int Color = 0, int Infrared = 0, int Wave = 0)
{
    public const string ReturnNumber = "return_number", ReturnCount = "number_of_returns", RawReturns = "returns";

    private const double DegreesPerStep = 0.006;

    public static IReadOnlyList<PointFormat> All { get; } =
    [
        new(0, 20),
        new(1, 28, Time: 20),
        new(2, 26, Color: 20),
        new(3, 34, Time: 20, Color: 28),
        new(4, 57, Time: 20, Wave: 28),
        new(5, 63, Time: 20, Color: 28, Wave: 34),
        new(6, 30, Time: 22),
        new(7, 36, Time: 22, Color: 30),
        new(8, 38, Time: 22, Color: 30, Infrared: 36),
        new(9, 59, Time: 22, Wave: 30),
        new(10, 67, Time: 22, Color: 30, Infrared: 36, Wave: 38),
    ];

    public bool IsLegacy => Number < 6;

    /// <summary>All but x, y and z. Columns are also chosen by number, so their order never changes.</summary>
    public IEnumerable<LasField> Fields =>
        [
            new("intensity", 'u', 2, 12),
            new(RawReturns, 'u', 1, 14),
            IsLegacy ? InByte("classification", 15, 0, 5) : new("classification", 'u', 1, 16),
            new("point_source", 'u', 2, IsLegacy ? 18 : 20),
            .. If(Time, new LasField("gps_time", 'f', 8, Time)),
            .. If(Color, [.. CloudColors.Channels.Select((name, channel) => new LasField(name, 'u', 2, Color + 2 * channel))]),
            .. IsLegacy ? LegacyFlags : Flags,
            new("user_data", 'u', 1, 17),
            .. If(Infrared, new LasField("nir", 'u', 2, Infrared)),
            .. If(Wave, WavePacket),
        ];

    private static LasField[] LegacyFlags =>
        [
            InByte(ReturnNumber, 14, 0, 3),
            InByte(ReturnCount, 14, 3, 3),
            InByte("scan_direction", 14, 6),
            InByte("edge_of_flight_line", 14, 7),
            InByte("synthetic", 15, 5),
            InByte("key_point", 15, 6),
            InByte("withheld", 15, 7),
            new("scan_angle", 'i', 1, 16),
        ];

    private static LasField[] Flags =>
        [
            InByte(ReturnNumber, 14, 0, 4),
            InByte(ReturnCount, 14, 4, 4),
            InByte("scan_direction", 15, 6),
            InByte("edge_of_flight_line", 15, 7),
            InByte("synthetic", 15, 0),
            InByte("key_point", 15, 1),
            InByte("withheld", 15, 2),
            InByte("overlap", 15, 3),
            InByte("scanner_channel", 15, 4, 2),
            new("scan_angle", 'i', 2, 18) { Scaling = (DegreesPerStep, 0) },
        ];

    private LasField[] WavePacket =>
        [
            new("wave_packet", 'u', 1, Wave),
            new("wave_offset", 'u', 8, Wave + 1),
            new("wave_size", 'u', 4, Wave + 9),
            new("wave_location", 'f', 4, Wave + 13),
            .. CloudShape.Axes.Select((axis, at) => new LasField($"wave_d{axis}", 'f', 4, Wave + 17 + 4 * at)),
        ];

    private static LasField InByte(string name, int place, int firstBit, int bits = 1) => new(name, 'u', 1, place) { Bits = (firstBit, bits) };

    private static LasField[] If(int place, params LasField[] fields) => place > 0 ? fields : [];
}
