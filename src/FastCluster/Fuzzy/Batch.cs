using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Normals;

namespace FastCluster.Fuzzy;

/// <summary>A few blocks of rows in double precision, and what one pass works out about them. One serves a whole chunk.</summary>
internal struct Batch(Prototypes prototypes, Arena arena)
{
    public const int Size = NormalRows.Size;

    private readonly Buffer<double> least = arena.Rent<double>(Size), totals = arena.Rent<double>(Size);
    private readonly Columns<double> deviations = NormalRows.RentDeviations(prototypes.CorrelatedColumns, arena);
    private NormalRows rows = new(prototypes.Columns, prototypes.CorrelatedColumns, arena);

    /// <summary>Rows past these repeat the last one, and get no weight.</summary>
    public readonly int Rows => rows.Count;

    public readonly Columns<double> Values => rows.Values;

    public Columns<double> Memberships { get; } = arena.RentPacked<double>(Size, prototypes.Clusters);

    /// <summary>The memberships to the power of the fuzzifier.</summary>
    public Columns<double> Weights { get; } = arena.RentPacked<double>(Size, prototypes.Clusters);

    public void Load<T>(Columns<T> points)
        where T : unmanaged, IFloatingPointIeee754<T> => rows.Load(points);

    /// <summary>Finds the memberships and weights, and leaves each row's share of the objective in <paramref name="costs"/>.</summary>
    public void Assign(bool gaps, bool classSpecific, double fuzzifier, Span<double> costs)
    {
        for (int first = 0; prototypes.AreBalls && first < Size; first += CenterDistance.BlockRows)
        {
            CenterDistance.Squared(
                Values.Slice(first, CenterDistance.BlockRows),
                prototypes.Centers,
                gaps,
                Memberships.Slice(first, CenterDistance.BlockRows)
            );
        }

        if (!prototypes.AreBalls)
            MeasureByCovariance(gaps, classSpecific);
        bool areLogs = prototypes.Variant == FuzzyVariant.Fmle;
        Fuzzy.Memberships.FromDistances(Memberships.Flat, areLogs, fuzzifier, least, totals);
        Fuzzy.Memberships.Raise(Memberships.Flat, fuzzifier, Weights.Flat);
        for (int cluster = 0; Rows < Size && cluster < Weights.Count; cluster++)
        {
            Weights[cluster][Rows..].Clear();
            Memberships[cluster][Rows..].Clear();
        }
        if (areLogs)
        {
            TensorPrimitives.Log(totals, costs);
            TensorPrimitives.MultiplyAdd(costs, 1 - fuzzifier, least, costs);
            return;
        }
        TensorPrimitives.Reciprocal(totals, costs);
        Fuzzy.Memberships.Raise(costs, fuzzifier - 1, costs);
        TensorPrimitives.Multiply(costs, least, costs);
    }

    public readonly int StrongestCluster(int row)
    {
        int best = 0;
        for (int cluster = 1; cluster < Memberships.Count; cluster++)
            best = Memberships[row, cluster] > Memberships[row, best] ? cluster : best;
        return best;
    }

    /// <summary>Whether another cluster is so nearly as strong that the model, which sums in another order, might prefer it.</summary>
    public readonly bool IsNearTie(int row, int strongest)
    {
        double bar = Memberships[row, strongest] * (1 - 1e-6);
        for (int cluster = 0; bar <= 0.5 && cluster < Memberships.Count; cluster++)
        {
            if (cluster != strongest && Memberships[row, cluster] >= bar)
                return true;
        }
        return false;
    }

    private void MeasureByCovariance(bool gaps, bool classSpecific)
    {
        rows.FindRuns(gaps);
        for (int cluster = 0; cluster < prototypes.Clusters; cluster++)
        {
            rows.Measure(prototypes.Normals[cluster], deviations, Memberships.Column(cluster));
            for (int run = 0; run < rows.Runs; run++)
            {
                var (scale, offset) = prototypes.Map(cluster, rows.GapsOf(run), rows.LogDeterminants[run], classSpecific);
                var own = Memberships[cluster][rows.RowsOf(run)];
                TensorPrimitives.Multiply(own, scale, own);
                TensorPrimitives.Add(own, offset, own);
            }
        }
    }
}
