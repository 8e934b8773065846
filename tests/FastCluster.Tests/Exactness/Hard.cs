using System.Numerics;
using FastCluster.Data;

namespace FastCluster.Tests.Exactness;

/// <summary>Inputs on which the roundings of a sum all go the same way, so that its error is nearly the worst possible.</summary>
internal static class Hard
{
    /// <summary>Terms of these many half steps round down and up, each by nearly all that it can.</summary>
    public const double Down = 0.98, Up = 1.02;

    public static readonly double[] BothWays = [Down, Up];

    /// <summary>The unit roundoff, which is half the step above 1.</summary>
    public static double U<T>() => Math.ScaleB(1, typeof(T) == typeof(float) ? -24 : -53);

    /// <summary>A 1, and then values whose squares are <paramref name="halfSteps"/> times u.</summary>
    public static double[] Squares<T>(int columns, double halfSteps)
        where T : IFloatingPointIeee754<T> => Row<T>(columns, Math.Sqrt(halfSteps * U<T>()), 1);

    /// <summary>Values whose squares are <paramref name="halfSteps"/> times half the least subnormal number.</summary>
    public static double[] Underflowing<T>(int columns, double halfSteps)
        where T : IFloatingPointIeee754<T> => Row<T>(columns, Math.Sqrt(halfSteps / 2) * Math.Sqrt(double.CreateChecked(T.Epsilon)));

    /// <summary>Whole numbers that sixteen bits hold exactly. The first two squares pass 2³⁰, where floats step by 128.</summary>
    public static double[] WholeSteps(int columns, int rest) => Row<float>(columns, rest, short.MaxValue, 300);

    /// <summary>Some first values and then copies of another, all rounded to T.</summary>
    public static double[] Row<T>(int columns, double rest, params double[] first)
        where T : IFloatingPointIeee754<T> =>
        [.. first.Concat(Enumerable.Repeat(rest, columns)).Take(columns).Select(value => double.CreateChecked(T.CreateChecked(value)))];

    public static T[] As<T>(this double[] values)
        where T : IFloatingPointIeee754<T> => Array.ConvertAll(values, T.CreateChecked);

    public static double[] Times(this double[] values, double factor) => Array.ConvertAll(values, value => value * factor);

    /// <summary>The rows, one to a column.</summary>
    public static Columns<T> Packed<T>(this Arena arena, params double[][] rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var packed = arena.RentPacked<T>(rows[0].Length, rows.Length);
        for (int row = 0; row < rows.Length; row++)
            rows[row].As<T>().CopyTo(packed[row]);
        return packed;
    }

    /// <summary>The rows, as a data set holds them.</summary>
    public static Columns<T> Table<T>(this Arena arena, params double[][] rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var table = arena.RentColumns<T>(rows.Length, rows[0].Length);
        arena.Packed<T>(rows).TransposeTo(table);
        return table;
    }
}
