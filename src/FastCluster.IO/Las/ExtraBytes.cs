using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Las;

/// <summary>The descriptors of what follows the standard part of each point's record.</summary>
internal static class ExtraBytes
{
    public const int DescriptorBytes = 192, NameBytes = 32;

    private const int Type = 2, Options = 3, Name = 4, NoData = 40, Scale = 112, Offset = 136;
    private const int HasNoData = 1, HasScale = 8, HasOffset = 16;

    /// <summary>Types are numbered from 1, and again from 11 and 21 for two and three values. Type 0 is bytes that mean nothing.</summary>
    private static readonly (char Kind, int Size)[] Types =
        [('u', 1), ('i', 1), ('u', 2), ('i', 2), ('u', 4), ('i', 4), ('u', 8), ('i', 8), ('f', 4), ('f', 8)];

    /// <summary>Reads descriptors for as long as their fields fit in a record. Returns those descriptors, and where their fields end.</summary>
    public static (byte[] Descriptors, List<LasField> Fields, int End) Read(byte[] descriptors, int start, int stride)
    {
        var (fields, used) = (new List<LasField>(), 0);
        for (; used + DescriptorBytes <= descriptors.Length && descriptors[used + Type] <= 3 * Types.Length; used += DescriptorBytes)
        {
            byte[] own = descriptors[used..(used + DescriptorBytes)];
            LasField[] added = own[Type] == 0 ? [] : FieldsOf(own, start);
            int length = own[Type] == 0 ? own[Options] : added.Sum(field => field.Size);
            if (start + length > stride)
                break;
            fields.AddRange(added);
            start += length;
        }
        return (descriptors[..used], fields, start);
    }

    public static bool CanHold(Type valueType) => Types.Contains(NumberColumn.Describe(valueType));

    public static byte[] Describe(string name, Type valueType) => Descriptor(Array.IndexOf(Types, NumberColumn.Describe(valueType)) + 1, 0, name);

    /// <summary>For bytes that no descriptor covers, so that a field after them can be found.</summary>
    public static IEnumerable<byte> DescribeUnknown(int bytes) =>
        Enumerable.Range(0, bytes).Chunk(byte.MaxValue).SelectMany((piece, at) => Descriptor(0, piece.Length, $"unknown{at + 1}"));

    private static byte[] Descriptor(int type, int options, string name)
    {
        byte[] descriptor = new byte[DescriptorBytes];
        (descriptor[Type], descriptor[Options]) = ((byte)type, (byte)options);
        Utf8.FromUtf16(name, descriptor.AsSpan(Name, NameBytes), out _, out _);
        return descriptor;
    }

    private static LasField[] FieldsOf(byte[] descriptor, int start)
    {
        var ((kind, size), count) = (Types[(descriptor[Type] - 1) % Types.Length], (descriptor[Type] - 1) / Types.Length + 1);
        string name = Encoding.UTF8.GetString(descriptor, Name, NameBytes).Split('\0')[0].Trim();
        T At<T>(int place, int element)
            where T : unmanaged => MemoryMarshal.Read<T>(descriptor.AsSpan(place + sizeof(double) * element));
        bool Has(int option) => (descriptor[Options] & option) != 0;
        return
        [
            .. Enumerable.Range(0, count).Select(element =>
                new LasField(count == 1 ? name : $"{name}[{element}]", kind, size, start + element * size)
                {
                    Scaling = Has(HasScale | HasOffset)
                        ? (Has(HasScale) ? At<double>(Scale, element) : 1, Has(HasOffset) ? At<double>(Offset, element) : 0)
                        : null,
                    NoData =
                        !Has(HasNoData) ? null
                        : kind == 'f' ? size == sizeof(float) ? (float)At<double>(NoData, element) : At<double>(NoData, element)
                        : kind == 'i' ? At<long>(NoData, element)
                        : At<ulong>(NoData, element),
                }
            ),
        ];
    }
}
