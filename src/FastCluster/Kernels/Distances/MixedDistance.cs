using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>Costs of rows with numbers and categories, for several clusters at once: a lane is a cluster.</summary>
internal static unsafe class MixedDistance
{
    /// <summary>The length of a row of <c>means</c> or <c>costs</c>, in whole vectors.</summary>
    public static int Width(int clusters) => (clusters + 7) / 8 * 8;

    /// <summary>Finds each row's cheapest cluster: its squared distance from the means, plus one look-up for each of its categories.</summary>
    /// <param name="numbers">The numeric columns.</param>
    /// <param name="codes">The categorical ones, each value being a column of <paramref name="costs"/>.</param>
    /// <param name="means">For each numeric column, every cluster's mean.</param>
    /// <param name="costs">For each category, its cost in every cluster.</param>
    /// <param name="clusters">How many of the lanes are clusters.</param>
    /// <param name="labels">Gets each row's cluster.</param>
    /// <param name="least">Gets each row's cost there.</param>
    public static void Nearest(
        Columns<double> numbers,
        Columns<int> codes,
        Columns<double> means,
        Columns<double> costs,
        int clusters,
        Span<int> labels,
        Span<double> least
    )
    {
        Debug.Assert(clusters > 0 && least.Length >= labels.Length, "Each row gets a cluster and a cost.");
        costs = costs.Slice(0, Width(clusters));
        means = means.Slice(0, costs.Rows).SliceColumns(0, numbers.Count);
        Simd.Run<double, int, Kernel>(new(numbers.Slice(0, labels.Length), codes.Slice(0, labels.Length), means, costs, clusters, labels, least));
    }

    private readonly ref struct Kernel(
        Columns<double> numbers,
        Columns<int> codes,
        Columns<double> means,
        Columns<double> costs,
        int clusters,
        Span<int> labels,
        Span<double> least
    ) : IKernel<double, int>
    {
        /// <summary>Rows whose sums are held at once, so that each column is read in runs.</summary>
        private const int Rows = 128;

        private readonly Span<int> labels = labels;
        private readonly Span<double> least = least;

        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, double>
        {
            double* memory = stackalloc double[(Rows + 1) * TLanes.Count];
            double* sums = (double*)((nint)memory + sizeof(double) * TLanes.Count - 1 & -sizeof(double) * TLanes.Count);
            labels.Clear();
            least.Fill(double.MaxValue);
            for (int start = 0; start < labels.Length; start += Rows)
            {
                for (int first = 0, rows = Math.Min(Rows, labels.Length - start); first < clusters; first += TLanes.Count)
                {
                    Sum<TLanes>(start, rows, first, sums);
                    for (int row = 0, count = Math.Min(TLanes.Count, clusters - first); row < rows; row++)
                    {
                        double* own = sums + row * TLanes.Count;
                        double best = own[0];
                        for (int lane = 1; lane < count; lane++)
                            best = double.MinNative(best, own[lane]);
                        if (best < least[start + row])
                        {
                            least[start + row] = best;
                            labels[start + row] = first + BitOperations.TrailingZeroCount(TLanes.AtMost(TLanes.Load(own), TLanes.Of(best)));
                        }
                    }
                }
            }
            return 0;
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        private void Sum<TLanes>(int start, int rows, int first, double* sums)
            where TLanes : struct, ILanes<TLanes, double>
        {
            new Span<double>(sums, rows * TLanes.Count).Clear();
            for (int column = 0; column < numbers.Count; column++)
            {
                var mean = TLanes.Load(means.Pointer + column * means.Stride + first);
                double* sum = sums;
                foreach (double value in numbers[column].Slice(start, rows))
                {
                    var difference = TLanes.Of(value) - mean;
                    TLanes.MultiplyAdd(difference, difference, TLanes.Load(sum)).Store(sum);
                    sum += TLanes.Count;
                }
            }
            var table = costs;
            for (int column = 0; column < codes.Count; column++)
            {
                double* sum = sums;
                foreach (int code in codes[column].Slice(start, rows))
                {
                    (TLanes.Load(sum) + TLanes.Load((double*)Unsafe.AsPointer(ref table[first, code]))).Store(sum);
                    sum += TLanes.Count;
                }
            }
        }
    }
}
