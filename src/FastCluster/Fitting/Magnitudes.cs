using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Fitting;

/// <summary>Changes of origin and unit that are exact, and bring values to where sums of their squares keep their precision.</summary>
internal static class Magnitudes
{
    /// <summary>Floats this many typical distances from the origin leave a centre too few digits.</summary>
    private const double FarFromOrigin = 1024;

    /// <summary>Moves the origin of floats, such as map coordinates, into their midst.</summary>
    public static FitInput<T> NearOrigin<T>(in FitInput<T> input, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (typeof(T) == typeof(double) || !input.IsUnscaled || !IsFarFromOrigin(input.Points))
            return input;

        var summaries = ColumnSummaries.Of(input.Points, scheduler);
        var scales = scheduler.Scratch.Rent(summaries.Length, ColumnScale.Identity);
        for (int column = 0; column < scales.Length; column++)
        {
            // Two floats within a factor of two of each other have an exact difference.
            float middle = (float)summaries[column].Mean;
            if (summaries[column].Range <= Math.Abs(middle) / 2)
                scales[column] = new(middle, 1);
        }
        return input.WithScales(scales, scheduler);
    }

    /// <summary>
    /// Divides the points by a power of two, if distances of about <paramref name="distance"/> between them would otherwise overflow or
    /// vanish when squared. Every distance must then be divided by <paramref name="unit"/> too.
    /// </summary>
    public static FitInput<T> InUnitsNear<T>(in FitInput<T> input, double distance, out double unit, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Within `ordinary` of 1 there is room for a plane's fourth powers; up to `room`, for a square.
        var (ordinary, room) = typeof(T) == typeof(float) ? (1e12, 1e18) : (1e60, 1e150);
        bool isLarge = distance > ordinary;
        unit = 1;
        if (!input.IsUnscaled || distance == 0 || !isLarge && distance >= 1 / ordinary)
            return input;
        var (least, most) = NonzeroMagnitudes(input.Points);
        if (isLarge ? most <= ordinary : least >= 1 / ordinary)
            return input;

        unit = Math.ScaleB(1, Math.ILogB(Math.Clamp(distance, most / room, most)));
        unit = isLarge ? unit : Math.Min(unit, 1);
        if (distance / unit < 1e-150 && least / unit < 1e-130)
            throw new InvalidInputException($"The values run from {least:G3} to {most:G3} in size, which is too large a span to square.");
        return input.WithScales(scheduler.Scratch.Rent(input.Points.Count, new ColumnScale(0, unit)), scheduler);
    }

    /// <summary>The same for the distances that are typical of the points.</summary>
    public static FitInput<T> InOrdinaryUnits<T>(in FitInput<T> input, out double unit, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T> => InUnitsNear(input, FarValues.TypicalDistance(input.Points), out unit, scheduler);

    /// <summary>A positive distance for points that have been divided by <paramref name="unit"/>.</summary>
    public static double InUnitsOf(this double distance, double unit) => Math.Clamp(distance / unit, double.Epsilon, double.MaxValue);

    private static bool IsFarFromOrigin<T>(Columns<T> points)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double limit = FarFromOrigin * FarValues.TypicalDistance(points);
        for (int column = 0; column < points.Count; column++)
        {
            if (Math.Abs(FarValues.TypicalValue(points[column])) > limit)
                return true;
        }
        return false;
    }

    private static (double Least, double Most) NonzeroMagnitudes<T>(Columns<T> points)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (double Least, double Most) found = (double.PositiveInfinity, 0);
        for (int column = 0; column < points.Count; column++)
        {
            foreach (T value in points[column])
            {
                if (Math.Abs(double.CreateTruncating(value)) is > 0 and var size)
                    found = (Math.Min(found.Least, size), Math.Max(found.Most, size));
            }
        }
        return found;
    }
}
