using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Groups complete rows by the cube of a regular grid that holds them, in any number of columns.</summary>
internal static class Binning
{
    /// <summary>
    /// The cube's number along one column, counted from the one with its corner at <paramref name="corner"/>. Adding zero turns −0 into 0,
    /// so that equal numbers hash alike.
    /// </summary>
    public static double IndexOf<T>(T value, double side, double corner)
        where T : unmanaged, IFloatingPointIeee754<T> => Math.Floor((double.CreateTruncating(value) - corner) / side) + 0.0;

    /// <summary>Numbers the cubes in order of appearance, gives −1 to rows that lack a value, and returns each cube's first row.</summary>
    public static Buffer<int> Group<T>(Columns<T> points, double side, Buffer<double> corner, Span<int> cubes, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var firstRows = scheduler.Scratch.Rent<int>(points.Rows);
        using var scope = scheduler.Scratch.Open();
        var hashes = scheduler.Scratch.Rent<ulong>(points.Rows);
        scheduler.For(points.Rows, Scheduler.LightGrain, (Points: points, Side: side, Corner: corner, Hashes: hashes), static (ref job, chunk) =>
        {
            for (int row = chunk.Start; row < chunk.End; row++)
                job.Hashes[row] = Hash(job.Points, row, job.Side, job.Corner);
        });
        var (table, count) = (new HashSlots(points.Rows), 0);
        var slots = scheduler.Scratch.Rent(table.Count, -1);
        for (int row = 0; row < points.Rows; row++)
        {
            if (row % Scheduler.LightGrain == 0)
                scheduler.Checkpoint(row, points.Rows);
            if (hashes[row] == 0)
            {
                cubes[row] = -1;
                continue;
            }
            int slot = table.First(hashes[row]);
            while (
                slots[slot] >= 0
                && firstRows[slots[slot]] is var first
                && (hashes[first] != hashes[row] || !InSameCube(points, first, row, side, corner))
            )
            {
                slot = table.Next(slot);
            }

            if (slots[slot] < 0)
                firstRows[slots[slot] = count++] = row;
            cubes[row] = slots[slot];
        }
        return firstRows.Slice(0, count);
    }

    /// <summary>Zero for a row that lacks a value, and for no other.</summary>
    private static ulong Hash<T>(in Columns<T> points, int row, double side, Buffer<double> corner)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ulong hash = 0;
        for (int column = 0; column < points.Count; column++)
        {
            if (T.IsNaN(points[row, column]))
                return 0;
            hash =
                (BitOperations.RotateLeft(hash + BitConverter.DoubleToUInt64Bits(IndexOf(points[row, column], side, corner[column])), 27) + 1)
                * 0x9E3779B97F4A7C15;
        }
        return hash | 1;
    }

    private static bool InSameCube<T>(in Columns<T> points, int first, int second, double side, Buffer<double> corner)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int column = 0; column < points.Count; column++)
        {
            if (IndexOf(points[first, column], side, corner[column]) != IndexOf(points[second, column], side, corner[column]))
                return false;
        }
        return true;
    }
}
