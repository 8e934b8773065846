using System.Runtime.CompilerServices;
using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Benchmarks;

/// <summary>Float multiply-adds a second on one core: of a loop that does nothing else, and of each kernel on data in the cache.</summary>
internal static class KernelRates
{
    private const int Columns = 32,
        Repeats = 200_000;

    public static object Measure()
    {
        var (arena, random) = (new PinnedArena(), new Random(0));
        Columns<float> points = arena.RentPacked<float>(64, Columns),
            centers = arena.RentPacked<float>(Columns, 32),
            distances = arena.RentPacked<float>(64, 32);
        foreach (ref float value in points.Flat)
            value = random.NextSingle();
        points.Flat[..centers.Flat.Length].CopyTo(centers.Flat);
        var reach = new RadiusPredicate<float>(100, Columns);
        RunValues<float> run = default;
        TileMasks masks = default;
        static double Rate(int pairs, Action kernel) =>
            (double)pairs
            * Columns
            * Repeats
            / Clock.Median(() =>
            {
                for (int repeat = 0; repeat < Repeats; repeat++)
                    kernel();
            });
        var rates = new Dictionary<string, double>
        {
            ["peak"] = Peak.Steps * 12.0 * Simd.Bits / 32 / Clock.Median(() => Simd.Run<float, float, Peak>(new(1e-6f))),
            ["rows against centres"] = Rate(64 * 32, () => CenterDistance.Squared(points, centers, gaps: false, distances)),
            ["rows with gaps against centres"] = Rate(64 * 32, () => CenterDistance.Squared(points, centers, gaps: true, distances)),
            ["tile against tile, in DBSCAN"] = Rate(16 * 16, () => Tile.Neighbors(points, 0, 0xFFFF, 16, 0xFFFF, reach, ref masks)),
            ["one row against a leaf"] = Rate(64, () => PartialDistance.ToRun(points, centers[0], 1f, ref run)),
        };
        GC.KeepAlive(arena);
        return rates;
    }

    /// <summary>Twelve independent chains, which is enough to hide a multiply-add's latency.</summary>
    private readonly struct Peak(float step) : IKernel<float, float>
    {
        public const int Steps = 50_000_000;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public float Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, float>
        {
            var small = TLanes.Of(step);
            TLanes a = default,
                b = default,
                c = default,
                d = default,
                e = default,
                f = default,
                g = default,
                h = default,
                i = default,
                j = default,
                k = default,
                l = default;
            for (int done = 0; done < Steps; done++)
            {
                Add(ref a, ref b, ref c, ref d, small);
                Add(ref e, ref f, ref g, ref h, small);
                Add(ref i, ref j, ref k, ref l, small);
            }
            return TLanes.Sum(a + b + c + d + e + f + g + h + i + j + k + l);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Add<TLanes>(ref TLanes a, ref TLanes b, ref TLanes c, ref TLanes d, TLanes value)
            where TLanes : struct, ILanes<TLanes, float>
        {
            TLanes.AddSquare(ref a, value);
            TLanes.AddSquare(ref b, value);
            TLanes.AddSquare(ref c, value);
            TLanes.AddSquare(ref d, value);
        }
    }
}
