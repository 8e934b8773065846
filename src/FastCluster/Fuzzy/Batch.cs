using System.Numerics;
using System.Numerics.Tensors;
using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Fuzzy;

/// <summary>A few blocks of rows in double precision, and what one pass works out about them. One serves a whole chunk.</summary>
internal struct Batch
{
    public const int Size = 2 * CenterDistance.BlockRows;

    private readonly Prototypes prototypes;
    private readonly Buffer<double> least,
        totals,
        scratch;
    private readonly Columns<double> factors,
        spare;
    private readonly Buffer<(double Scale, double Offset)> maps;
    private readonly Buffer<int> known,
        factored;
    private int factoredCount;

    public Batch(Prototypes prototypes, Arena arena)
    {
        int columns = prototypes.Columns,
            clusters = prototypes.Clusters;
        this.prototypes = prototypes;
        Values = arena.RentColumns<double>(Size, columns);
        Memberships = arena.RentPacked<double>(Size, clusters);
        Weights = arena.RentPacked<double>(Size, clusters);
        spare = arena.RentColumns<double>(Size + CenterDistance.BlockRows, clusters);
        (least, totals, scratch) = (arena.Rent<double>(Size), arena.Rent<double>(Size), arena.Rent<double>(Mahalanobis.ScratchLength(columns)));
        factors = arena.RentPacked<double>(prototypes.Covariances.Rows, clusters);
        maps = arena.Rent<(double, double)>(clusters);
        (known, factored, factoredCount) = (arena.Rent<int>(columns), arena.Rent<int>(columns), -1);
    }

    /// <summary>Rows past these repeat the last one, and get no weight.</summary>
    public int Rows { get; private set; }

    public Columns<double> Values { get; }

    public Columns<double> Memberships { get; }

    /// <summary>The memberships to the power of the fuzzifier.</summary>
    public Columns<double> Weights { get; }

    public void Load<T>(Columns<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Rows = rows.Rows;
        for (int column = 0; column < rows.Count; column++)
        {
            TensorPrimitives.ConvertTruncating<T, double>(rows[column], Values[column]);
            if (Rows < Size)
                Values[column][Rows..].Fill(Values[Rows - 1, column]);
        }
    }

    /// <summary>Finds the memberships and weights, and leaves each row's share of the objective in <paramref name="costs"/>.</summary>
    public void Assign(bool gaps, bool classSpecific, double fuzzifier, Span<double> costs)
    {
        for (int first = 0; prototypes.Variant == FuzzyVariant.Fcm && first < Size; first += CenterDistance.BlockRows)
        {
            CenterDistance.Squared(
                Values.Slice(first, CenterDistance.BlockRows),
                prototypes.Centers,
                gaps,
                Memberships.Slice(first, CenterDistance.BlockRows)
            );
        }

        if (prototypes.Variant != FuzzyVariant.Fcm)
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
            TensorPrimitives.Log<double>(totals, costs);
            TensorPrimitives.MultiplyAdd<double>(costs, 1 - fuzzifier, least, costs);
            return;
        }
        TensorPrimitives.Reciprocal<double>(totals, costs);
        Fuzzy.Memberships.Raise(costs, fuzzifier - 1, costs);
        TensorPrimitives.Multiply<double>(costs, least, costs);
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

    /// <summary>Rows come sorted by missingness pattern, so the covariances are factored once for each run of them.</summary>
    private void MeasureByCovariance(bool gaps, bool classSpecific)
    {
        for (int start = 0, end; start < Size; start = end)
        {
            int count = 0;
            end = Size;
            for (int column = 0; column < Values.Count; column++)
            {
                var values = Values[column];
                bool missing = double.IsNaN(values[start]);
                known[count] = column;
                count += missing ? 0 : 1;
                for (int row = start + 1; gaps && row < end; row++)
                    end = double.IsNaN(values[row]) == missing ? end : row;
            }
            Span<int> columns = known.Slice(0, count);
            bool isNew = count != factoredCount || !columns.SequenceEqual(factored.Slice(0, count));
            columns.CopyTo(factored);
            factoredCount = count;
            for (int cluster = 0; cluster < prototypes.Clusters; cluster++)
            {
                if (isNew)
                    maps[cluster] = prototypes.Factor(cluster, columns, classSpecific, factors[cluster]);
                Mahalanobis.ToRows(
                    Values.Slice(start, end - start),
                    columns,
                    prototypes.Centers[cluster],
                    factors[cluster],
                    maps[cluster],
                    spare.Column(cluster).Slice(start, end - start),
                    scratch
                );
            }
        }
        spare.Slice(0, Size).CopyTo(Memberships);
    }
}
