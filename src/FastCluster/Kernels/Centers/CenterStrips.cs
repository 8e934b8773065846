using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>How a squared distance is summed.</summary>
internal enum DistanceForm
{
    Differences,

    /// <summary>The same over the columns that the row has.</summary>
    KnownDifferences,

    /// <summary>Half the work, but the error grows with the row's length and not with the distance.</summary>
    Products,
}

/// <summary>
/// Centres, a lane to each, for the reduced distances from any few rows to any few centres. A strip holds sixteen: first what
/// each sum starts from, and then their values, column after column.
/// </summary>
internal readonly unsafe struct CenterStrips<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int Width = 16;

    /// <summary>The rows that are compared at once.</summary>
    public const int Rows = 8;

    private readonly Columns<T> strips;
    private readonly int columns;

    public CenterStrips(int slots, int columns, Arena arena) =>
        (strips, this.columns) = (arena.RentPacked<T>(checked(Width * (columns + 1)), slots / Width), columns);

    public DistanceForm Form { get; init; }

    /// <summary>
    /// A reduced distance is off by at most this share of the true one, plus <see cref="ErrorOfSquare"/> of the row's squared length. The row may
    /// itself be a rounded centre. Both are derived in docs/exactness.md, "Distances to centres".
    /// </summary>
    public double ErrorOfDistance => Split + 6 * ErrorOfSum;

    public double ErrorOfSquare => 4 * Roundoff.Of<T>() * Roundoff.Of<T>() / Split + (Form == DistanceForm.Products ? 5 * ErrorOfSum : 0);

    /// <summary>Rounding a centre adds 2 × distance × length × rounding, which this share splits between the two squares.</summary>
    private static double Split => Math.Sqrt(Roundoff.Of<T>()) / 4;

    private double ErrorOfSum => (columns + 8) * Roundoff.Of<T>();

    /// <summary>A slot with no values is infinitely far from every row.</summary>
    public void Set(int slot, ReadOnlySpan<T> values)
    {
        var lane = strips[slot / Width][(slot % Width)..];
        T factor = T.CreateTruncating(Form == DistanceForm.Products ? -2 : 1);
        for (int column = 0; column < columns; column++)
            lane[(column + 1) * Width] = values.IsEmpty ? T.Zero : factor * values[column];
        lane[0] = values.IsEmpty ? T.PositiveInfinity : Form == DistanceForm.Products ? TensorPrimitives.SumOfSquares(values) : T.Zero;
    }

    /// <summary>
    /// Writes a column of <paramref name="distances"/> for each of <see cref="Rows"/> listed rows, to the slots from
    /// <paramref name="firstSlot"/> on. In the form of products, the row's squared length must still be added.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteDistances(in Columns<T> rows, int* listed, int firstSlot, in Columns<T> distances)
    {
        Debug.Assert(rows.Rows == columns && distances.Count >= Rows, "The rows match the centres, and each has a column to fill.");
        Debug.Assert((firstSlot | distances.Rows) % Width == 0 && firstSlot + distances.Rows <= strips.Count * Width, "The slots are whole strips.");
        Simd.Run<T, int, Kernel>(new(in rows, listed, strips.Column(firstSlot / Width).Pointer, in distances, Form));
    }

    /// <summary>
    /// The least of some whole strips' reduced distances, but for the one at <paramref name="skipped"/>, which may be out of range.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LeastBut(T* distances, int count, int skipped) => Simd.Run<T, T, LeastKernel>(new(distances, count, skipped));

    private readonly struct LeastKernel(T* distances, int count, int skipped) : IKernel<T, T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes never = TLanes.Of(T.PositiveInfinity), least = never;
            for (int at = 0; at < count; at += TLanes.Count)
            {
                uint bit = (uint)(skipped - at) < TLanes.Count ? 1u << skipped - at : 0;
                least = TLanes.Min(least, TLanes.Select(TLanes.OfBits(bit), never, TLanes.Load(distances + at)));
            }
            return TLanes.Least(least);
        }
    }

    private interface IForm
    {
        static abstract DistanceForm Form { get; }
    }

    private struct ByDifferences : IForm
    {
        public static DistanceForm Form => DistanceForm.Differences;
    }

    private struct ByKnownDifferences : IForm
    {
        public static DistanceForm Form => DistanceForm.KnownDifferences;
    }

    private struct ByProducts : IForm
    {
        public static DistanceForm Form => DistanceForm.Products;
    }

    private readonly ref struct Kernel : IKernel<T, int>
    {
        private readonly ref readonly Columns<T> rows, distances;
        private readonly int* listed;
        private readonly T* firstStrip;
        private readonly DistanceForm form;

        public Kernel(in Columns<T> rows, int* listed, T* firstStrip, in Columns<T> distances, DistanceForm form)
        {
            this.rows = ref rows;
            this.distances = ref distances;
            this.listed = listed;
            this.firstStrip = firstStrip;
            this.form = form;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            for (int slot = 0; slot < distances.Rows; slot += TLanes.Count)
            {
                T* centers = firstStrip + (nint)(slot & -Width) * (rows.Rows + 1) + (slot & Width - 1);
                if (form == DistanceForm.Products)
                    EightRows<TLanes, ByProducts>(centers, distances.Pointer + slot);
                else if (form == DistanceForm.Differences)
                    EightRows<TLanes, ByDifferences>(centers, distances.Pointer + slot);
                else
                    EightRows<TLanes, ByKnownDifferences>(centers, distances.Pointer + slot);
            }
            return 0;
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        private void EightRows<TLanes, TForm>(T* centers, T* target)
            where TLanes : struct, ILanes<TLanes, T>
            where TForm : IForm
        {
            // The compiler keeps only plain locals in registers.
            TLanes a = TLanes.Load(centers), b = a, c = a, d = a, e = a, f = a, g = a, h = a;
            nint stride = rows.Stride, columns = rows.Rows;
            T* end = rows.Pointer + columns;
            T* rowA = end + listed[0] * stride, rowB = end + listed[1] * stride, rowC = end + listed[2] * stride;
            T* rowD = end + listed[3] * stride, rowE = end + listed[4] * stride, rowF = end + listed[5] * stride;
            T* rowG = end + listed[6] * stride, rowH = end + listed[7] * stride;
            for (nint column = -columns; column != 0; column++)
            {
                var values = TLanes.Load(centers += Width);
                Add<TLanes, TForm>(ref a, values, TLanes.Of(rowA[column]));
                Add<TLanes, TForm>(ref b, values, TLanes.Of(rowB[column]));
                Add<TLanes, TForm>(ref c, values, TLanes.Of(rowC[column]));
                Add<TLanes, TForm>(ref d, values, TLanes.Of(rowD[column]));
                Add<TLanes, TForm>(ref e, values, TLanes.Of(rowE[column]));
                Add<TLanes, TForm>(ref f, values, TLanes.Of(rowF[column]));
                Add<TLanes, TForm>(ref g, values, TLanes.Of(rowG[column]));
                Add<TLanes, TForm>(ref h, values, TLanes.Of(rowH[column]));
            }
            stride = distances.Stride;
            a.Store(target);
            b.Store(target += stride);
            c.Store(target += stride);
            d.Store(target += stride);
            e.Store(target += stride);
            f.Store(target += stride);
            g.Store(target += stride);
            h.Store(target + stride);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Add<TLanes, TForm>(ref TLanes sum, TLanes centers, TLanes value)
            where TLanes : struct, ILanes<TLanes, T>
            where TForm : IForm
        {
            if (TForm.Form == DistanceForm.Products)
                TLanes.AddProduct(ref sum, centers, value);
            else if (TForm.Form == DistanceForm.Differences)
                TLanes.AddSquare(ref sum, centers - value);
            else
                TLanes.AddSquare(ref sum, centers - value & TLanes.Known(value));
        }
    }
}
