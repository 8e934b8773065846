using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Normals;
using FastCluster.Threading;

namespace FastCluster.Fuzzy;

/// <summary>Where the last pass leaves its findings, by the rows of the input. All but the labels may be empty.</summary>
internal ref struct FuzzyOutput<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Span<int> Labels;
    public Span<float> Confidence;
    public Span<double> Memberships;
    public Columns<T> Imputed;
}

/// <summary>One pass over the rows: memberships from the prototypes, and the sums for the next ones. No membership is stored.</summary>
internal ref struct FuzzyPass<T>(FuzzyCMeans options, UsableRows<T> usable, EmRows<T> ordered, Buffer<double> middle, CenterImputation<T> imputation)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Columns<T> points = ordered.Points;
    private readonly bool isClassSpecific = options.Missing == FuzzyMissing.ClassSpecific;

    public bool UsesGuesses;
    public Prototypes Prototypes;

    /// <summary>The model that the sums are for. It differs from that of <see cref="Prototypes"/> when a run starts from balls.</summary>
    public Moments Moments;
    public bool WantsShares;
    public FuzzyOutput<T> Output;

    private Columns<double> sums;
    private CancellationToken cancellation;

    /// <summary>Returns the sums, in scratch memory.</summary>
    public Span<double> Run(Scheduler scheduler)
    {
        int grain = (int)
            Math.Min((Math.Max(Math.Max(1024, 4L * Moments.Length / points.Count), points.Rows / 256) / Batch.Size + 1) * Batch.Size, 1 << 30);
        sums = scheduler.Scratch.RentColumns<double>(Moments.Length, Scheduler.ChunkCount(points.Rows, grain));
        (Prototypes, cancellation) = (Prototypes.WithNormals(scheduler.Scratch), scheduler.Cancellation);
        scheduler.For(points.Rows, grain, this, static (ref self, chunk) => self.Work(chunk));
        return sums.SumColumns();
    }

    private readonly void Work(Chunk chunk)
    {
        var arena = chunk.Scratch;
        var batch = new Batch(Prototypes, arena);
        Columns<double> terms = arena.RentColumns<double>(Batch.Size, Moments.Terms),
            spare = arena.RentColumns<double>(Batch.Size, Moments.Terms);
        Span<double> oneRow = arena.Rent<double>(points.Count),
            own = sums[chunk.Index],
            costs = arena.Rent<double>(Batch.Size),
            known = arena.Rent<double>(Batch.Size);
        own.Clear();
        for (int start = chunk.Start; start < chunk.End; start += Batch.Size)
        {
            cancellation.ThrowIfCancellationRequested();
            int rows = Math.Min(Batch.Size, chunk.End - start);
            batch.Load((UsesGuesses ? imputation.Filled : points).Slice(start, rows));
            batch.Assign(usable.HasGaps && !UsesGuesses, isClassSpecific, options.Fuzzifier, costs);
            if (UsesGuesses)
                batch.Load(points.Slice(start, rows));
            Moments.WriteTerms(batch.Values, middle, terms);
            if (usable.HasGaps && !UsesGuesses && Prototypes.Variant != FuzzyVariant.Fmle)
                ScaleToAllColumns(costs, terms, known);
            var weights = ordered.Weights.IsEmpty ? default : ordered.Weights.Slice(start, rows);
            Moments.Objective(own) += weights.IsEmpty ? TensorPrimitives.Sum(costs[..rows]) : TensorPrimitives.Dot(costs[..rows], weights);
            if (imputation.FeedsBack || Output.Imputed.Count > 0)
                Impute(batch, start, terms, spare, known);
            Weigh(terms, weights);
            Fuzzy.Moments.AddWeights(batch, terms, own);
            if (WantsShares)
                Moments.AddMemberships(batch, terms, own);
            Weigh(batch.Weights, weights);
            if (Output.Labels.IsEmpty)
                Moments.AddProducts(batch, terms, spare, own);
            else
                Report(batch, start, own, oneRow);
        }
    }

    /// <summary>Each sum is of products, in which just one factor must carry the rows' weights.</summary>
    private static void Weigh(Columns<double> factors, ReadOnlySpan<double> weights)
    {
        for (int column = 0; !weights.IsEmpty && column < factors.Count; column++)
            TensorPrimitives.Multiply(factors[column][..weights.Length], weights, factors[column]);
    }

    /// <summary>Eq. 3. It is the same for every cluster, so it changes only the objective.</summary>
    private readonly void ScaleToAllColumns(Span<double> costs, Columns<double> terms, Span<double> known)
    {
        known.Clear();
        for (int column = 0; column < points.Count; column++)
            TensorPrimitives.Add(known, terms[points.Count + 1 + column], known);
        TensorPrimitives.Divide(costs, known, costs);
        TensorPrimitives.Multiply(costs, points.Count, costs);
    }

    private readonly void Impute(in Batch batch, int start, Columns<double> terms, Columns<double> guesses, Span<double> work)
    {
        imputation.Guess(batch, Prototypes.Centers, guesses.SliceColumns(0, points.Count), work);
        for (int column = 0; column < points.Count; column++)
        {
            for (int row = 0; row < batch.Rows; row++)
            {
                if (!double.IsNaN(batch.Values[row, column]))
                    continue;
                terms[row, column] = guesses[row, column] - middle[column];
                if (imputation.FeedsBack)
                    imputation.Filled[start + row, column] = T.CreateTruncating(guesses[row, column]);
                if (Output.Imputed.Count > 0)
                    Output.Imputed[usable.OriginOf(ordered.OriginOf(start + row)), column] = T.CreateTruncating(guesses[row, column]);
            }
        }
    }

    private readonly void Report(in Batch batch, int start, Span<double> own, Span<double> values)
    {
        for (int row = 0, clusters = Prototypes.Clusters; row < batch.Rows; row++)
        {
            int origin = usable.OriginOf(ordered.OriginOf(start + row)), label = batch.StrongestCluster(row);
            double squares = 0;
            for (int cluster = 0; cluster < clusters; cluster++)
                squares += batch.Memberships[row, cluster] * batch.Memberships[row, cluster];
            Moments.SquaredMemberships(own) += squares * ordered.Weights.WeightOf(start + row);
            if (batch.IsNearTie(row, label))
            {
                batch.Values.ReadRow(row, values);
                label = RowMemberships.Find(values, Prototypes, isClassSpecific, options.Fuzzifier, memberships: default);
            }
            Output.Labels[origin] = label;
            if (!Output.Confidence.IsEmpty)
                Output.Confidence[origin] = (float)batch.Memberships[row, label];
            if (!Output.Memberships.IsEmpty)
                batch.Memberships.ReadRow(row, Output.Memberships[(origin * clusters)..]);
        }
    }
}
