using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using static FastCluster.Cli.Tests.Support.Bytes;

namespace FastCluster.Cli.Tests.Formats;

public class NpyTests : CliTest
{
    public static TheoryData<byte[], Type> Layouts =>
        new()
        {
            { Npy("<f4", "3, 2", Little(1f, 2, 3, 4, 5, 6)), typeof(float) },
            { Npy(">f8", "3, 2", Big(1.0, 2, 3, 4, 5, 6)), typeof(double) },
            { Npy("<f8", "3, 2", Little(1.0, 3, 5, 2, 4, 6), fortran: true), typeof(double) },
            { Npy(">i4", "3, 2", Big(1, 3, 5, 2, 4, 6), fortran: true), typeof(double) },
            { Npy("<i8", "3L, 2L", Little(1L, 2, 3, 4, 5, 6)), typeof(double) },
            { Npy("|u1", "3, 2", [1, 2, 3, 4, 5, 6]), typeof(double) },
            { Npy("<f2", "3, 2", Little<Half>([.. Enumerable.Range(1, 6).Select(value => (Half)value)])), typeof(float) },
            { Gzip(Npy("<f4", "3, 2", Little(1f, 2, 3, 4, 5, 6))), typeof(float) },
        };

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Every_order_and_type_gives_the_same_rows(byte[] file, Type elementType)
    {
        Assert.Equal(
            [
                [1, 2],
                [3, 4],
                [5, 6],
            ],
            ReadRows("a.npy", file)
        );
        Assert.Equal(elementType, DataFile.Read(At("a.npy")).ElementType);
    }

    [Theory]
    [InlineData("<f4", "4, 2", "truncated")]
    [InlineData("<f4", "1000000000, 1000", "truncated")]
    [InlineData("<f4", "1, 1000000000", "the limit is 100,000")]
    [InlineData("<f4", "1, 3, 2", "must be (rows, columns)")]
    [InlineData("|O", "3, 2", "not plain floats")]
    [InlineData("<c8", "3,", "not plain floats")]
    public void Unusable_arrays_are_refused(string type, string shape, string cause) =>
        Assert.Contains(cause, Refusal("a.npy", Npy(type, shape, new byte[24])));

    [Fact]
    public void A_marker_is_missing_in_binary_files_too() =>
        Assert.Equal(
            [
                [1],
                [double.NaN],
            ],
            ReadRows("a.npy", Npy("<i2", "2,", Little<short>(1, -999)), new ReadOptions { MissingValues = ["-999"] })
        );
}
