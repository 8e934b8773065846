using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>Distances from one row to all, over the columns that both have. Each comes with a weight of 1, or is 0 with none.</summary>
internal static unsafe class SharedDistance
{
    /// <summary>A sum is scaled up to all the columns. Rows that share none have no distance.</summary>
    public static void ToAll(Columns<double> points, int row, Norm norm, Buffer<double> distances, Buffer<double> weights) =>
        Simd.Run<double, int, Kernel>(norm, new(points, row, distances, weights));

    /// <summary>The cosine distance, between rows of about unit length. Where either is zero in all the shared columns, there is none.</summary>
    public static void CosineToAll(Columns<double> points, int row, Buffer<double> distances, Buffer<double> weights) =>
        Simd.Run<double, int, Kernel>(new(points, row, distances, weights));

    private readonly struct Kernel(Columns<double> points, int row, Buffer<double> distances, Buffer<double> weights)
        : INormKernel<double, int>, IKernel<double, int>
    {
        private readonly double* own = points.Slice(row, 1).Pointer;
        private readonly double* distances = distances.Slice(0, points.Rows).Pointer;
        private readonly double* weights = weights.Slice(0, points.Rows).Pointer;

        public int Run<TLanes, TNorm>()
            where TLanes : struct, ILanes<TLanes, double>
            where TNorm : struct, INorm
        {
            TLanes one = TLanes.Of(1), all = TLanes.Of(points.Count);
            for (int first = 0; first < points.Rows; first += TLanes.Count)
            {
                TLanes reduced = default, shared = default;
                for (nint at = 0; at < points.Count * points.Stride; at += points.Stride)
                {
                    var difference = TLanes.Load(points.Pointer + at + first) - TLanes.Of(own[at]);
                    var known = TLanes.Known(difference);
                    TNorm.Add<double, TLanes>(ref reduced, difference & known);
                    shared += one & known;
                }
                reduced = TNorm.IsSum ? reduced * (all / TLanes.Max(shared, one)) : reduced;
                (typeof(TNorm) == typeof(EuclideanNorm) ? TLanes.Sqrt(reduced) : reduced).Store(distances + first);
                TLanes.Min(shared, one).Store(weights + first);
            }
            return 0;
        }

        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, double>
        {
            for (int first = 0; first < points.Rows; first += TLanes.Count)
            {
                TLanes product = default, ours = default, theirs = default;
                for (nint at = 0; at < points.Count * points.Stride; at += points.Stride)
                {
                    TLanes left = TLanes.Of(own[at]), right = TLanes.Load(points.Pointer + at + first), known = TLanes.Known(left * right);
                    product = TLanes.MultiplyAdd(left & known, right & known, product);
                    TLanes.AddSquare(ref ours, left & known);
                    TLanes.AddSquare(ref theirs, right & known);
                }
                var distance = TLanes.Of(1) - product / TLanes.Sqrt(ours * theirs);
                TLanes.Max(distance & TLanes.Known(distance), default).Store(distances + first);
                (TLanes.Of(1) & TLanes.Known(distance)).Store(weights + first);
            }
            return 0;
        }
    }
}
