using System.Buffers;
using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Nodes;
using FastCluster.Cli.Display;
using FastCluster.IO.Tables;
using FastCluster.Tracking;

namespace FastCluster.Cli.Running;

/// <summary>Gives the clusters of one input after another their lasting ids.</summary>
/// <param name="tracker">It has seen no frame.</param>
/// <param name="rowIds">The column that tells rows apart, if there is one.</param>
internal sealed class TrackedFrames(Tracker tracker, string? rowIds)
{
    private int frame;
    private ImmutableArray<string> firstColumns;

    public Outcome Next(Outcome outcome, Workspace workspace)
    {
        var (input, result) = (outcome.Input, outcome.Result);
        firstColumns = frame == 0 ? input.Data.ColumnNames : firstColumns;
        if (!input.Data.ColumnNames.SequenceEqual(firstColumns, StringComparer.OrdinalIgnoreCase))
        {
            throw new InvalidInputException(
                $"Its columns are {TextSummary.Listed(input.Data.ColumnNames)}, but the first frame's are {TextSummary.Listed(firstColumns)}."
            );
        }
        long[] ids = rowIds is null ? [] : Identifiers.NumbersOf(ColumnList.ParseOne(input.Table, rowIds), input.Table.RowCount, frame);
        var space = TrackSpace.For(result.Model.Schema.Metric, result.Model.Schema.Scales);
        tracker.Update(Numeric(input.Data, ids), result.Labels.AsSpan(), ids, space, workspace);

        // A centre that no row is nearest to has no track.
        int[] idOfCluster = [.. Enumerable.Repeat(-1, result.ClusterCount)];
        foreach (var track in tracker.Tracks)
        {
            if (track.Cluster >= 0)
                idOfCluster[track.Cluster] = checked((int)track.Id);
        }
        outcome = outcome with { Ids = idOfCluster, Tracked = Describe(tracker.Events.ToArray()) };
        return Json(frame++, idOfCluster).Aggregate(outcome, (so, field) => so.With(field.Key, field.Value!));
    }

    /// <summary>Each file numbers its categories in its own way, so they say nothing of where a cluster is.</summary>
    private static Dataset Numeric(Dataset data, long[] rowIds)
    {
        if (!data.HasCategories)
            return data;
        if (rowIds is [] && data.Categories.All(categories => categories is not null))
            throw new InvalidInputException("Clusters of categories alone have no place to be tracked by. Give --row-id.");
        double ValueAt(int at) => data.Categories[at % data.ColumnCount] is null ? data[at / data.ColumnCount, at % data.ColumnCount] : double.NaN;
        return Dataset.FromRows<double>([.. Enumerable.Range(0, data.RowCount * data.ColumnCount).Select(ValueAt)], data.ColumnCount);
    }

    private static string Describe(TrackEvent[] events) =>
        string.Join(
            ", ",
            events.CountBy(happened => happened.Kind).OrderBy(count => count.Key)
                .Select(count => TextSummary.Counted(count.Value, TrackJson.NameOf(count.Key))).DefaultIfEmpty("no change")
        );

    private JsonObject Json(int number, int[] ids)
    {
        var text = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(text))
        {
            json.WriteStartObject();
            json.WriteNumber("frame", number);
            TrackJson.WriteTracks("tracks", tracker.Tracks, withMissed: true, json);
            TrackJson.WriteEvents(tracker.Events, json);
            json.WriteEndObject();
        }
        var fields = JsonNode.Parse(text.WrittenSpan)!.AsObject();
        fields["ids"] = JsonSummary.Array(ids, id => id);
        return fields;
    }
}
