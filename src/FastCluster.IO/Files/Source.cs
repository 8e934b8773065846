namespace FastCluster.IO.Files;

/// <summary>Input that can be read more than once: a file, or the saved contents of a pipe, either of them possibly gzipped.</summary>
internal sealed class Source
{
    private readonly Func<Stream> openRaw;
    private readonly bool gzipped;
    private long? length;
    private bool isKnownWhole;

    private Source(string name, Func<Stream> openRaw, CancellationToken cancellation)
    {
        Name = name;
        Cancellation = cancellation;
        this.openRaw = openRaw;
        gzipped = Head(2) is [0x1F, 0x8B];
    }

    public string Name { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>Whether it may be larger than memory, and so is copied to a temporary file of any size where it must be.</summary>
    public bool IsUnbounded { get; private init; }

    /// <summary>In lower case, ignoring a final <c>.gz</c>.</summary>
    public string Extension => ExtensionOf(Name);

    /// <summary>The number of bytes, after decompression.</summary>
    public long Length => length ??= Measure();

    /// <summary>Turns whatever reading a file may throw into one error that starts with its name.</summary>
    public static T Reading<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (OutOfMemoryException failure)
        {
            throw new InvalidInputException($"{name}: {Limits.DoesNotFit("reading it ran out").Message}", failure);
        }
        catch (Exception failure) when (failure is InvalidInputException or IOException or InvalidDataException or UnauthorizedAccessException)
        {
            string cause = failure switch
            {
                EndOfStreamException => "It is truncated.",
                InvalidDataException => "Its compressed data is damaged.",
                UnauthorizedAccessException => "Permission to read it is denied.",
                _ => failure.Message,
            };
            throw new InvalidInputException($"{name}: {cause}", failure);
        }
    }

    public static string ExtensionOf(string name) =>
        Path.GetExtension(name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name).ToLowerInvariant();

    /// <summary>A file's contents, or a pipe's as they come.</summary>
    public static Stream OpenLive(string path, CancellationToken cancellation) =>
        File.Exists(path) && LengthOf(path) == 0 ? OpenFile(path, bufferBytes: 0) : FromPath(path, cancellation).Open();

    public static InvalidInputException Changed() => new("The input changed while it was in use.");

    /// <summary>The size of a plain file; 0 for a pipe, or anything else.</summary>
    public static long LengthOf(string path) =>
        File.Exists(path) && (File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new(path)) is { Exists: true } file
            ? file.Length
            : 0;

    public static Source FromPath(string path, CancellationToken cancellation, bool isUnbounded = false)
    {
        if (Directory.Exists(path))
            throw new InvalidInputException("It is a folder, not a file.");
        if (!File.Exists(path))
            throw new InvalidInputException("There is no such file.");
        using var stream = OpenFile(path);
        return stream.CanSeek
            ? new Source(path, () => OpenFile(path), cancellation) { IsUnbounded = isUnbounded }
            : FromStream(path, stream, cancellation, isUnbounded);
    }

    public static Source FromStream(string name, Stream stream, CancellationToken cancellation, bool isUnbounded = false)
    {
        if (isUnbounded)
        {
            var copy = CopyToTemporaryFile(stream, long.MaxValue, cancellation);
            return new Source(name, () => TemporaryFile.OpenAgain(copy), cancellation) { IsUnbounded = true };
        }

        var saved = new MemoryStream();
        byte[] block = new byte[1 << 16];
        for (int read; (read = stream.Read(block)) > 0; cancellation.ThrowIfCancellationRequested())
        {
            if (saved.Length + read > Array.MaxLength)
                throw new InvalidInputException("A pipe can carry at most 2 GB. Save the data to a file.");
            saved.Write(block, 0, read);
        }
        return FromBytes(name, saved.GetBuffer(), (int)saved.Length, cancellation);
    }

    public static Source FromBytes(string name, byte[] bytes, int length, CancellationToken cancellation) =>
        new(name, () => new MemoryStream(bytes, 0, length, writable: false), cancellation);

    /// <summary>The same input with spaces in some ascending stretches, so that its lines keep their numbers.</summary>
    public Source WithBlanks(List<(long Start, long End)> blanks) => new(Name, () => new BlankedStream(Open(), blanks), Cancellation);

    public Stream Open() => gzipped ? new BufferedStream(new CheckedGzipStream(openRaw(), CheckLength), 1 << 16) : openRaw();

    /// <summary>A gzipped file is unpacked to a temporary one.</summary>
    public Stream OpenSeekable()
    {
        if (!gzipped)
            return Open();
        using var unpacked = Open();
        return CopyToTemporaryFile(unpacked, IsUnbounded ? long.MaxValue : Limits.MemoryBytes, Cancellation);
    }

    public Stream OpenAt(long offset)
    {
        var stream = Open();
        if (stream.CanSeek)
        {
            stream.Position = Math.Min(offset, stream.Length);
        }
        else
        {
            byte[] skipped = new byte[1 << 16];
            for (long left = offset; left > 0; left -= skipped.Length)
                stream.ReadExactly(skipped, 0, (int)Math.Min(left, skipped.Length));
        }
        return stream;
    }

    /// <summary>The first bytes, or all of them if there are fewer.</summary>
    public byte[] Head(int count)
    {
        using var stream = Open();
        byte[] head = new byte[stream.CanSeek ? Math.Min(count, stream.Length) : count];
        return head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    /// <summary>Reads a gzipped file to its end, unless some reader already has.</summary>
    public void CheckWhole()
    {
        if (gzipped && !isKnownWhole)
            length = Measure();
    }

    /// <summary>Decompression ends quietly where a stream is cut short, so the length in its trailer is compared.</summary>
    private void CheckLength(long unpacked)
    {
        using var raw = openRaw();
        raw.Position = Math.Max(raw.Length - sizeof(uint), 0);
        uint declared = raw.Length < 18 ? uint.MaxValue : new BinaryReader(raw).ReadUInt32();

        // Several streams may be joined in one file, and then the trailer covers only the last.
        if (!isKnownWhole && declared != (uint)unpacked && (declared > unpacked || !HasSecondStream(raw)))
            throw new InvalidInputException("It is truncated: the gzip stream ends early.");
        isKnownWhole = true;
    }

    private static FileStream CopyToTemporaryFile(Stream stream, long mostBytes, CancellationToken cancellation)
    {
        var copy = TemporaryFile.Create(1 << 16);
        try
        {
            var (block, written) = (new byte[1 << 16], 0L);
            for (int read; (read = stream.Read(block)) > 0; cancellation.ThrowIfCancellationRequested())
            {
                if (written > mostBytes)
                    throw Limits.DoesNotFit("unpacked, it is larger than that");
                TemporaryFile.Using(() => RandomAccess.Write(copy.SafeFileHandle, block.AsSpan(0, read), written));
                written += read;
            }
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    private static bool HasSecondStream(Stream raw)
    {
        raw.Position = 1;
        for (int window = 0, next; (next = raw.ReadByte()) >= 0;)
        {
            if (((window = window << 8 | next) & ~0x1F) == 0x1F8B0800)
                return true;
        }
        return false;
    }

    private static FileStream OpenFile(string path, int bufferBytes = 1 << 16) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferBytes);

    private long Measure()
    {
        using var stream = Open();
        if (stream.CanSeek)
            return stream.Length;
        long total = 0;
        byte[] block = new byte[1 << 16];
        for (int read; (read = stream.Read(block)) > 0; Cancellation.ThrowIfCancellationRequested())
            total += read;
        return total;
    }
}
