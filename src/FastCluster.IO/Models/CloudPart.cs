using FastCluster.Clouds;
using FastCluster.Data;
using FastCluster.Density;
using FastCluster.Kernels;

namespace FastCluster.IO.Models;

/// <summary>The notes of a saved model that hold its steps for clouds.</summary>
internal static class CloudPart
{
    private const string Growth = "growth", Range = "range", Conditions = "conditions", Planes = "planes", Ground = "ground", Heights = "heights";
    private const int PlaneNumbers = 7, ConditionNumbers = 3;

    public static double[] NumbersOf(Slab plane) =>
        [plane.Origin.X, plane.Origin.Y, plane.Origin.Z, plane.Normal.X, plane.Normal.Y, plane.Normal.Z, plane.HalfThickness];

    public static void Add(ScannedPoints scan, ModelNotes notes)
    {
        var (conditions, least, most) = scan.Filter;
        notes.AddList<double>(Growth, scan.Growth.Grows ? [scan.Growth.Rate] : []);
        notes.AddList<double>(Range, most is { } given ? [least, given] : least > 0 ? [least] : []);
        notes.AddList<double>(Conditions, [.. conditions.AsSpan().ToArray().SelectMany(own => new[] { own.Column, (int)own.Comparison, own.Value })]);
        notes.AddList<double>(Planes, [.. scan.Surfaces.Planes.Skip(1).SelectMany(NumbersOf)]);
        if (scan.Surfaces.Ground is not var ((corner, side, width, height), heights, thickness))
            return;
        notes.AddList<double>(Ground, [corner.X, corner.Y, corner.Z, side, width, height, thickness]);
        notes.AddList<float>(Heights, [.. Enumerable.Range(0, height).SelectMany(row => heights.Row(row).ToArray())]);
        GC.KeepAlive(scan);
    }

    public static ScannedPoints Take(ScannedPoints scan, double[] firstPlane, ModelNotes notes)
    {
        int columns = scan.Points.ColumnCount;
        double[] growth = notes.TakeNumbers(Growth, 1), range = notes.TakeList<double>(Range), conditions = notes.TakeList<double>(Conditions);
        double[] planes = [.. firstPlane, .. notes.TakeList<double>(Planes)];
        ModelReader.Require(
            range.Length <= 2 && conditions.Length % ConditionNumbers == 0 && planes.Length % PlaneNumbers == 0,
            "a list of the wrong length"
        );
        var filter = new RowFilter(
            [.. conditions.Chunk(ConditionNumbers).Select(own => new RowCondition((int)own[0], (Comparison)own[1], own[2]))],
            range.FirstOrDefault(),
            range is [_, var most] ? most : null
        );
        filter.CheckAgainst(scan.Points);

        var memory = new PinnedArena();
        var surfaces = new Surfaces(
            TakeGround(notes, memory),
            [.. planes.Chunk(PlaneNumbers).Select(own => new Slab(new(own[0], own[1], own[2]), new(own[3], own[4], own[5]), own[6]))]
        );
        GC.KeepAlive(memory);
        ModelReader.Require(columns >= 3 || surfaces.Up is null, "a ground or a plane in too few columns");
        return scan with { Growth = new(growth.FirstOrDefault()), Filter = filter, Surfaces = surfaces };
    }

    private static Terrain? TakeGround(ModelNotes notes, Arena memory)
    {
        if (notes.TakeNumbers(Ground, 7) is not [var x, var y, var z, var side, var across, var along, var thickness])
            return null;
        (int width, int height, float[] values) = ((int)across, (int)along, notes.TakeList<float>(Heights));
        ModelReader.Require(side > 0 && width > 0 && height > 0 && values.Length == (long)width * height, "an unusable ground");
        var heights = HeightGrid.Rent(width, height, memory);
        for (int row = 0; row < height; row++)
            values.AsSpan(row * width, width).CopyTo(heights.Row(row));
        return new(new(new(x, y, z), side, width, height), heights, thickness);
    }
}
