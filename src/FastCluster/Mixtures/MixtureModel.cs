using System.Collections.Immutable;
using System.Runtime.InteropServices;
using CommunityToolkit.HighPerformance;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Gaps;
using FastCluster.Mixtures;
using FastCluster.Normals;
using FastCluster.Threading;

namespace FastCluster;

/// <summary>A Gaussian mixture, which also gives a new row's memberships and density, and fills its gaps. All is in the input's units.</summary>
public sealed class MixtureModel : ClusterModel
{
    private readonly PinnedArena memory = new();
    private readonly double[] logUnits;

    internal MixtureModel(Schema schema, CovarianceKind kind, int components, ReadOnlySpan<double> values)
        : base(schema, components)
    {
        Mixture = new(components, schema.Names.Length, kind, memory);
        values.CopyTo(Mixture.Values);
        if (TensorPrimitives.Min<double>(Mixture.Priors) < 0 || !(Math.Abs(TensorPrimitives.Sum<double>(Mixture.Priors) - 1) < 1e-4))
            throw new InvalidInputException("A mixture's priors must be at least 0, and add up to 1.");
        if (!TensorPrimitives.IsFiniteAll(values))
            throw new InvalidInputException("A mixture's parameters must be finite.");
        if (Mixture.FirstCollapsedColumn() is >= 0 and var column)
            throw new InvalidInputException($"{Dataset.Describe(column, schema.Names[column])} must have a positive variance in every component.");
        Mixture.Refresh();

        var scales = schema.Scales;
        logUnits = Array.ConvertAll(scales, scale => Math.Log(scale.Unit));
        Priors = [.. Mixture.Priors];
        Covariances = [.. Mixture.Covariances.Flat.ToArray().Select((value, at) => value * UnitOfCovariance(scales, at))];
    }

    /// <summary>The shapes that the components were allowed.</summary>
    public CovarianceKind Covariance => Mixture.Kind;

    /// <summary>Each component's share of the rows.</summary>
    public ImmutableArray<double> Priors { get; }

    /// <summary>Component after component: a square matrix, or for the diagonal and spherical kinds a variance for each column.</summary>
    public ImmutableArray<double> Covariances { get; }

    internal Mixture Mixture { get; }

    /// <summary>A mixture with the given parameters, to score rows with or to start a fit from.</summary>
    /// <param name="means">A row for each component.</param>
    /// <param name="priors">Each component's share.</param>
    /// <param name="covariances">As in <see cref="Covariances"/>.</param>
    /// <param name="covariance">Their kind.</param>
    /// <exception cref="InvalidInputException">They are not those of a mixture.</exception>
    public static MixtureModel Create(Dataset means, ReadOnlySpan<double> priors, ReadOnlySpan<double> covariances, CovarianceKind covariance)
    {
        ArgumentNullException.ThrowIfNull(means);
        means.RequireNumeric();
        GaussianMixture.Own.Covariance.Check(covariance, nameof(covariance));
        double[] centers = new double[checked(means.RowCount * means.ColumnCount)];
        means.CopyTo<double>(centers);
        double[] values = [.. priors, .. centers, .. covariances];
        if (priors.IsEmpty || priors.Length != means.RowCount || values.Length != Mixture.Length(priors.Length, means.ColumnCount, covariance))
            throw new InvalidInputException($"There must be a prior and a covariance for each of the {means.RowCount} means.");
        var model = new MixtureModel(Schema.Unscaled(means), covariance, priors.Length, values);
        if (!model.Mixture.IsDiagonal)
            GivenCovariances.Check(covariances, means.ColumnCount);
        return model;
    }

    /// <summary>The likeliest component of a new row, and the chance of each. A row with no value gets −1 and the priors.</summary>
    /// <param name="row">A value for each column, or NaN where it is missing.</param>
    /// <param name="memberships">Receives a chance for each component.</param>
    public int Predict(ReadOnlySpan<double> row, Span<double> memberships) => PredictRow(row, Checked(memberships));

    /// <summary>The logarithm of the density of each row's known values; NaN for a row with none. Columns are matched by name.</summary>
    /// <param name="data">The rows.</param>
    /// <param name="workspace">Threads to use; by default, all processors.</param>
    /// <param name="cancellationToken">Ends the work early with <see cref="OperationCanceledException"/>.</param>
    public ImmutableArray<double> LogDensities(Dataset data, Workspace? workspace = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        using var lease = Workspace.Enter(workspace, data, null, cancellationToken);
        double[] densities = new double[data.RowCount];
        var rows = ReadScaled(new MatchedColumns(Schema, data), lease.Scheduler);
        lease.Scheduler.For(rows.Rows, 8 * NormalRows.Size, (Self: this, Rows: rows, Densities: densities), static (ref job, chunk) =>
        {
            var (own, found) = (job.Rows.Slice(chunk.Start, chunk.Length), job.Densities.AsMemory(chunk.Start, chunk.Length));
            var mask = MissingMask.Scan(own, chunk.Scratch);
            job.Self.Score(own, !mask.IsComplete, new() { Labels = chunk.Scratch.Rent<int>(own.Rows), LogDensities = found.Span }, chunk.Scratch);
            for (int row = 0; row < own.Rows; row++)
                found.Span[row] -= mask.IsBlank(row) ? double.NaN : job.Self.LogUnitOf(mask, row);
        });
        return ImmutableCollectionsMarshal.AsImmutableArray(densities);
    }

    /// <summary>The model's columns of some rows, with their gaps filled. A row with no value stays blank.</summary>
    /// <param name="data">The rows.</param>
    /// <param name="imputation">With expected values, or with draws.</param>
    /// <param name="seed">The seed of the draws.</param>
    /// <param name="workspace">Threads to use; by default, all processors.</param>
    /// <param name="cancellationToken">Ends the work early with <see cref="OperationCanceledException"/>.</param>
    public Dataset Impute(
        Dataset data,
        MixtureImputation imputation = MixtureImputation.Mean,
        int seed = 0,
        Workspace? workspace = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        GaussianMixture.Own.Imputation.Check(imputation, nameof(imputation));
        using var lease = Workspace.Enter(workspace, data, null, cancellationToken);
        var matched = new MatchedColumns(Schema, data);
        var filled = FillScaled(ReadScaled(matched, lease.Scheduler), imputation, seed, lease.Scheduler);
        var imputed = new Dataset<double>(data.RowCount, ColumnNames.Length, ColumnNames);
        matched.CopyTo(0, imputed.Values);
        for (int column = 0; column < filled.Count; column++)
        {
            Span<double> values = imputed.Values[column];
            for (int row = 0; row < values.Length; row++)
                values[row] = double.IsNaN(values[row]) ? Schema.Scales[column].Undo(filled[row, column]) : values[row];
        }
        return imputed.Seal();
    }

    /// <summary>Fills the gaps of rows that are in scaled units, in place, and returns them.</summary>
    internal Columns<T> FillScaled<T>(Columns<T> rows, MixtureImputation imputation, int seed, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        scheduler.BeginPhase("Imputing");
        int? drawSeed = imputation == MixtureImputation.Draw ? seed : null;
        RowByRow.Fill(rows, rows, (Mixture, Seed: drawSeed), scheduler, static (in job, row, values, arena) =>
            RowPosterior.Fill(job.Mixture, values, job.Seed is { } seed ? new Rng(seed, row) : null, arena)
        );
        return rows;
    }

    /// <summary>What a density in scaled units exceeds that in the input's by, as a logarithm.</summary>
    internal double LogUnitOf(in MissingMask mask, int row)
    {
        double sum = 0;
        for (int column = 0; column < logUnits.Length; column++)
            sum += logUnits[column] == 0 || mask.IsMissing(row, column) ? 0 : logUnits[column];
        return sum;
    }

    /// <summary>Writes these parameters as those of a fit that scales its columns in its own way.</summary>
    internal void CopyTo(in Mixture target, ReadOnlySpan<ColumnScale> scales)
    {
        if ((target.Components, target.Columns, target.Kind) != (ClusterCount, ColumnNames.Length, Covariance))
        {
            throw new InvalidInputException(
                $"The starting model has {ClusterCount} {Covariance} components of {ColumnNames.Length} columns, unlike the fit."
            );
        }
        Priors.CopyTo(target.Priors);
        Span<double> means = target.Means.Flat,
            covariances = target.Covariances.Flat;
        for (int at = 0; at < means.Length; at++)
            means[at] = scales[at % scales.Length].Apply(Schema.Scales[at % scales.Length].Undo(Mixture.Means.Flat[at]));
        for (int at = 0; at < covariances.Length; at++)
            covariances[at] = Covariances[at] / UnitOfCovariance(scales, at);
        GC.KeepAlive(this);
    }

    internal override bool HasMemberships => true;

    internal override int PredictScaled(Span<double> row, Span<double> scores) => RowPosterior.Find(Mixture, row, scores);

    private protected override double[] ScaledCenters() => Mixture.Means.Flat.ToArray();

    private protected override void ScoreBlank(Span<double> scores) => Priors.AsSpan()[..scores.Length].CopyTo(scores);

    private protected override void PredictScaled(Columns<double> rows, bool hasGaps, Span<int> labels, Span2D<double> scores, Arena arena) =>
        Score(rows, hasGaps, new() { Labels = labels, Memberships = scores }, arena);

    private void Score(Columns<double> rows, bool hasGaps, MixtureScores scores, Arena arena)
    {
        var posteriors = new Posteriors(Mixture, hasGaps, arena);
        var values = arena.Rent<double>(rows.Count);
        for (int start = 0; start < rows.Rows; start += NormalRows.Size)
        {
            posteriors.Find(rows.Slice(start, Math.Min(NormalRows.Size, rows.Rows - start)));
            for (int run = 0, position = 0; run < posteriors.Rows.Runs; run++)
            {
                bool isBlank = posteriors.Rows.GapsOf(run).Length == rows.Count;
                for (; position < Math.Min(posteriors.Rows.RowsOf(run).End.Value, posteriors.Rows.Count); position++)
                {
                    scores.Write(posteriors, position, start + position, Mixture, values);
                    scores.Labels[start + position] = isBlank ? -1 : scores.Labels[start + position];
                }
            }
        }
    }

    private double UnitOfCovariance(ReadOnlySpan<ColumnScale> scales, int at) =>
        scales[at % scales.Length].Unit * scales[(Mixture.IsDiagonal ? at : at / scales.Length) % scales.Length].Unit;
}
