using System.Globalization;
using FastCluster.IO.Binary;

namespace FastCluster.IO.Tables;

/// <summary>Labels alone: a .npy vector of 32-bit integers, a .png image, or else one a line.</summary>
internal static class LabelFile
{
    /// <summary>If the table's labels are given in runs, only a picture makes it read its pieces.</summary>
    public static void Write(PiecewiseTable labelled, string path, Stream stream, CancellationToken cancellation, IEnumerable<int[]>? runs = null)
    {
        runs ??= labelled.Pieces.Select(piece => piece.Labels!);
        if (Path.GetExtension(path).Equals(".png", StringComparison.OrdinalIgnoreCase))
        {
            Images.DepthImage.WriteLabels(labelled.Whole("A picture"), stream);
        }
        else if (Path.GetExtension(path).Equals(".npy", StringComparison.OrdinalIgnoreCase))
        {
            Npy.WriteVector(labelled.RowCount, runs, stream);
        }
        else
        {
            foreach (int[] run in runs)
                WriteLines(run, stream, cancellation);
        }
    }

    private static void WriteLines(int[] labels, Stream stream, CancellationToken cancellation)
    {
        Span<byte> block = new byte[1 << 16];
        int used = 0;
        foreach (int label in labels)
        {
            label.TryFormat(block[used..], out int length, default, CultureInfo.InvariantCulture);
            used += length;
            block[used++] = (byte)'\n';
            if (used < block.Length - 16)
                continue;
            cancellation.ThrowIfCancellationRequested();
            stream.Write(block[..used]);
            used = 0;
        }
        stream.Write(block[..used]);
    }
}
