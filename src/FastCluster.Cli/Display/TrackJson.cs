using System.Text.Json;

namespace FastCluster.Cli.Display;

/// <summary>Tracks and events, as <c>--track</c> and <c>stream</c> print them.</summary>
internal static class TrackJson
{
    public static void WriteTracks(string name, ReadOnlySpan<Track> tracks, bool withMissed, Utf8JsonWriter json)
    {
        json.WriteStartArray(name);
        foreach (var track in tracks)
        {
            if (track.Missed > 0 && !withMissed)
                continue;
            json.WriteStartObject();
            json.WriteNumber("id", track.Id);
            json.WriteNumber("count", track.Count);
            json.WriteNumber("age", track.Age);
            if (withMissed)
                json.WriteNumber("missed", track.Missed);
            WriteNumbers("centroid", track.Centroid.Span, json);
            WriteNumbers("velocity", track.Velocity.Span, json);
            WriteNumbers("min", track.Min.Span, json);
            WriteNumbers("max", track.Max.Span, json);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    public static void WriteEvents(ReadOnlySpan<TrackEvent> events, Utf8JsonWriter json)
    {
        json.WriteStartArray("events");
        foreach (var (kind, id, other) in events)
        {
            json.WriteStartObject();
            json.WriteString("kind", NameOf(kind));
            json.WriteNumber("id", id);
            if (other >= 0)
                json.WriteNumber(kind == TrackEventKind.Merge ? "into" : "from", other);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    public static string NameOf(TrackEventKind kind) =>
        kind switch
        {
            TrackEventKind.Birth => "birth",
            TrackEventKind.Death => "death",
            TrackEventKind.Merge => "merge",
            _ => "split",
        };

    private static void WriteNumbers(string name, ReadOnlySpan<double> values, Utf8JsonWriter json)
    {
        json.WriteStartArray(name);
        foreach (double value in values)
        {
            if (double.IsFinite(value))
                json.WriteNumberValue(value);
            else
                json.WriteNullValue();
        }
        json.WriteEndArray();
    }
}
