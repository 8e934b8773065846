using System.Buffers;
using System.Text;
using System.Text.Json;
using FastCluster.Cli.Platform;

namespace FastCluster.Cli.Display;

/// <summary>Prints the lines of <c>stream</c>. It keeps its buffers, so that a long run makes no garbage.</summary>
internal sealed class StreamLines : IDisposable
{
    private readonly ArrayBufferWriter<byte> bytes = new();
    private readonly ArrayBufferWriter<char> letters = new();
    private readonly Utf8JsonWriter json;
    private readonly TextWriter output;
    private readonly bool withLabels;

    public StreamLines(TextWriter output, bool withLabels) => (this.output, this.withLabels, json) = (output, withLabels, new(bytes));

    /// <summary>Returns false if no one is reading any more.</summary>
    public bool TryWrite(SlidingWindow window, ClusterCounts counts, Tracker tracker, long skipped)
    {
        bytes.ResetWrittenCount();
        json.Reset();
        json.WriteStartObject();
        json.WriteNumber("rows", window.RowsAdded);
        json.WriteNumber("skipped", skipped);
        json.WriteNumber("window", window.Labels.Length);
        json.WriteNumber("noise", counts.NoiseCount);
        json.WriteNumber("blank", counts.BlankCount);
        TrackJson.WriteTracks("clusters", tracker.Tracks, withMissed: false, json);
        TrackJson.WriteEvents(tracker.Events, json);
        if (withLabels)
        {
            json.WriteStartArray("labels");
            foreach (int label in window.Labels)
                json.WriteNumberValue(tracker.IdOf(label));
            json.WriteEndArray();
        }
        json.WriteEndObject();
        json.Flush();

        var line = letters.GetSpan(bytes.WrittenCount);
        try
        {
            output.WriteLine(line[..Encoding.UTF8.GetChars(bytes.WrittenSpan, line)]);
            output.Flush();
            return true;
        }
        catch (IOException failure) when (StandardStreams.IsClosedPipe(failure))
        {
            return false;
        }
    }

    public void Dispose() => json.Dispose();
}
