using System.IO.Hashing;
using FastCluster.IO.Files;
using FastCluster.IO.Models;

namespace FastCluster.IO;

/// <summary>Saves and loads any fitted model, with its scaling, column names and categories. A saved model opens in every later release.</summary>
public static class ModelFile
{
    private const uint Version = 2;
    private const int HeaderBytes = 20,
        ChecksumBytes = 8;

    /// <summary>As in PNG, a transfer as text would change one of these bytes.</summary>
    private static ReadOnlySpan<byte> Magic => [0x89, (byte)'F', (byte)'C', (byte)'M', 13, 10, 26, 10];

    /// <summary>Writes a file under a temporary name and then renames it, so that a failure leaves an older one whole.</summary>
    /// <param name="model">The model.</param>
    /// <param name="path">The file to write.</param>
    /// <exception cref="InvalidInputException">The file cannot be written.</exception>
    public static void Save(ClusterModel model, string path) => OutputFiles.WriteOne(path, stream => Save(model, stream));

    /// <summary>Writes a model to a stream, which stays open.</summary>
    /// <param name="model">The model.</param>
    /// <param name="stream">The stream.</param>
    public static void Save(ClusterModel model, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(stream);
        var measure = new ModelWriter(Stream.Null);
        ModelBody.Write(model, measure);
        var writer = new ModelWriter(stream);
        writer.Raw(Magic);
        writer.Value(Version);
        writer.Value(measure.Length);
        ModelBody.Write(model, writer);
        writer.Value(writer.Checksum);
    }

    /// <summary>Reads a model from a file.</summary>
    /// <param name="path">The file.</param>
    /// <exception cref="InvalidInputException">It is not a model, is truncated or altered, or comes from a later release.</exception>
    public static ClusterModel Load(string path) => Source.Reading(path, () => Read(Source.FromPath(path, default)));

    /// <summary>Reads a model from the rest of a stream, which stays open.</summary>
    /// <param name="stream">The stream.</param>
    /// <exception cref="InvalidInputException">It is not a model, is truncated or altered, or comes from a later release.</exception>
    public static ClusterModel Load(Stream stream) => Source.Reading("The model", () => Read(Source.FromStream("", stream, default)));

    private static ClusterModel Read(Source source)
    {
        byte[] header = source.Head(HeaderBytes);
        if (header is [] || !Magic.StartsWith(header.AsSpan(0, Math.Min(header.Length, Magic.Length))))
            throw new InvalidInputException("It is not a FastCluster model.");
        if (header.Length < HeaderBytes)
            throw new EndOfStreamException();
        if (BitConverter.ToUInt32(header, Magic.Length) is var version && version is < 1 or > Version)
        {
            throw new InvalidInputException(
                $"It has format version {version}, and this release reads up to version {Version}. It is damaged, or needs a newer FastCluster."
            );
        }

        long declared = BitConverter.ToInt64(header, HeaderBytes - sizeof(long)),
            held = source.Length - HeaderBytes - ChecksumBytes;
        if (declared != held)
        {
            throw new InvalidInputException(
                $"It is truncated or altered: it declares {declared:N0} bytes of model, but holds {Math.Max(held, 0):N0}."
            );
        }

        var hash = new XxHash64();
        using (var covered = new RangeStream(source.Open(), HeaderBytes + held))
            hash.Append(covered);
        using var trailer = new BinaryReader(source.OpenAt(HeaderBytes + held));
        if (trailer.ReadUInt64() != hash.GetCurrentHashAsUInt64())
            throw new InvalidInputException("It has been altered: its checksum does not match.");
        using var body = source.OpenAt(HeaderBytes);
        return ModelBody.Read(new ModelReader(body, held), version);
    }
}
