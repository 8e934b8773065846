using FastCluster.Density;
using FastCluster.Fitting;

namespace FastCluster.IO.Models;

/// <summary>What is particular to a saved model of DBSCAN or HDBSCAN.</summary>
internal static class DensityPart
{
    private const string Scaled = "scaled", Partial = "partial", Numbers = "numbers", Voxels = "voxels";

    /// <summary>Adds its notes, and returns what writes the rest.</summary>
    public static Action<ModelWriter> Prepare(ScannedPoints scan, ModelNotes notes)
    {
        notes.AddFlag(Scaled, scan.AreScaled);
        notes.AddFlag(Partial, scan.ComparesGaps);
        notes.AddList<int>(Numbers, scan.Numbers);
        notes.AddList<double>(Voxels, scan.Grid is { } grid ? [grid.Side, .. grid.Corner] : []);
        CloudPart.Add(scan, notes);
        return writer =>
        {
            writer.List<double>([scan.Epsilon, .. scan.Surfaces.Planes.Take(1).SelectMany(CloudPart.NumbersOf)]);
            writer.List<int>(scan.Labels);
            writer.List<bool>(scan.IsCore);
            writer.Points(scan.Points);
            if (scan.Levels is not { } levels)
                return;
            writer.Value(levels.MinPoints);
            writer.List<double>(levels.Cores);
            writer.List<double>(levels.Limits);
        };
    }

    public static DensityModel Read(ModelReader reader, Schema schema, int clusters, ModelNotes notes, bool hasLevels)
    {
        int columns = schema.Names.Length;
        double[] geometry = reader.Numbers(1, columns >= 3 ? 8 : 1), voxels = notes.TakeNumbers(Voxels, 1 + Math.Min(columns, 3));
        int[] labels = reader.List<int>(), numbers = notes.TakeList<int>(Numbers);
        int scanned = numbers is [] ? clusters : numbers.Length;
        ModelReader.Require(geometry[0] > 0 && voxels is [] or [> 0, ..], "an impossible eps or voxel");
        ModelReader.Require(
            Array.TrueForAll(labels, label => label >= Dbscan.PlaneLabel && label < scanned)
                && Array.TrueForAll(numbers, number => number >= -1 && number < clusters),
            "an impossible label"
        );

        bool[] isCore = Array.ConvertAll(reader.List<byte>(hasLevels ? 0 : labels.Length), flag => flag != 0);
        var points = reader.Points(labels.Length, columns);
        var scan = new ScannedPoints(points, labels, isCore)
        {
            Epsilon = geometry[0],
            AreScaled = notes.TakeFlag(Scaled),

            // Version 1 has no note of it, but under no other strategy is a row with gaps core.
            ComparesGaps = notes.TakeFlag(Partial) || Enumerable.Range(0, isCore.Length).Any(row => isCore[row] && points.Mask.MissingIn(row) > 0),
            Numbers = numbers is [] ? null : numbers,
            Grid = voxels is [var side, .. var corner] ? new(side, corner) : null,
            Levels = hasLevels ? ReadLevels(reader, labels.Length, scanned) : null,
        };
        return DensityModel.Create(schema, clusters, CloudPart.Take(scan, firstPlane: geometry[1..], notes));
    }

    private static ScannedLevels ReadLevels(ModelReader reader, int points, int clusters)
    {
        var levels = new ScannedLevels(reader.Value<int>(), reader.List<double>(points), reader.Numbers(clusters));
        ModelReader.Require(levels.MinPoints > 0, "an impossible min-points");
        return levels;
    }
}
