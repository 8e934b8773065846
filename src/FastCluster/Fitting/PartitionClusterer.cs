using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;

namespace FastCluster;

/// <summary>The options of the algorithms that improve a given number of centres, step by step.</summary>
public abstract record PartitionClusterer : Clusterer
{
    private protected PartitionClusterer(int clusters) => Clusters = clusters;

    /// <summary>The number of clusters to find.</summary>
    public int Clusters { get; init => field = Partition.Clusters.Check(value)!.Value; }

    /// <summary>How many seedings to run from, keeping the best. It is ignored if <see cref="InitialCenters"/> is given.</summary>
    public int Restarts { get; init => field = Partition.Restarts.Check(value); } = Partition.Restarts.Default;

    /// <summary>The most steps from one seeding.</summary>
    public int MaxIterations { get; init => field = Partition.MaxIterations.Check(value); } = Partition.MaxIterations.Default;

    /// <summary>A run has converged when its centres' squared moves add up to at most this share of the columns' mean variance.</summary>
    /// <remarks>Where a few far values make nearly all that variance, a typical squared distance between rows takes its place.</remarks>
    public double Tolerance { get; init => field = Partition.Tolerance.Check(value); } = Partition.Tolerance.Default;

    /// <summary>A complete row for each cluster to start from, in the input's units. Its columns are matched as a model matches them.</summary>
    public Dataset? InitialCenters { get; init; }

    internal int Runs => InitialCenters is null ? Restarts : 1;

    internal void CheckAgainst<T>(in UsableRows<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (usableRows, columns, usable) = (rows.CountedRows, rows.Points.Count, rows.AreCompleteOnly ? "complete" : "usable");
        if (Clusters > usableRows)
        {
            string available = usableRows == 1 ? $"is only 1 {usable} row" : $"are only {usableRows:N0} {usable} rows";
            string weighted = usableRows < rows.Points.Rows ? " with any weight" : "";
            throw new InvalidInputException($"{Clusters:N0} clusters were asked for, but there {available}{weighted}.");
        }

        if (Clusters > CenterDistance.MaxCenters)
            throw new InvalidInputException($"{Clusters:N0} clusters were asked for; the limit is {CenterDistance.MaxCenters:N0}.");
        // The largest table with a row for each cluster has three values for each column.
        if (Clusters * (3L * columns + 2) > int.MaxValue)
            throw new InvalidInputException($"{Clusters:N0} clusters of {columns:N0} columns are too many.");
        if (InitialCenters is { } given && (given.RowCount != Clusters || given.ColumnCount != columns || !given.Mask.IsComplete))
        {
            string shape = $"{given.RowCount} rows of {given.ColumnCount}{(given.Mask.IsComplete ? "" : " with gaps")}";
            throw new InvalidInputException($"The starting centres must be {Clusters} complete rows of {columns} values, not {shape}.");
        }
    }

    internal string[] ShortfallWarnings(int found) =>
        found < Clusters ? [$"There are fewer distinct rows than the {Clusters:N0} clusters asked for, so there are only {found:N0}."] : [];

    /// <summary>Writes <see cref="InitialCenters"/> in scaled units, one to a column.</summary>
    internal void ReadInitialCenters<T>(in FitInput<T> input, Columns<double> centers)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Matching allocates, which a warm fit must not do for centres that an earlier fit gave.
        var given = InitialCenters!;
        int[]? positions = given.ColumnNames.AsSpan().SequenceEqual(input.Source.ColumnNames.AsSpan())
            ? null
            : MatchedColumns.Positions(input.Source.ColumnNames, given.ColumnNames);
        for (int cluster = 0; cluster < Clusters; cluster++)
        {
            for (int column = 0; column < centers.Rows; column++)
                centers[column, cluster] = input.Scales[column].Apply(given[cluster, positions?[column] ?? column]);
        }
    }

    internal static class Partition
    {
        public static readonly Setting<int?> Clusters = Setting.Of(
            "k", null, Rule.Count, "The number of clusters.",
            (PartitionClusterer self, int? value) => self with { Clusters = value!.Value }
        );

        public static readonly Setting<int> Restarts = Setting.Of(
            "restarts", 10, Rule.Count, "How many seedings to run from, keeping the best.",
            (PartitionClusterer self, int value) => self with { Restarts = value }
        );

        public static readonly Setting<int> MaxIterations = Setting.Of(
            "max-iterations", 300, Rule.Count, "The most steps from one start.",
            (PartitionClusterer self, int value) => self with { MaxIterations = value }
        );

        public static readonly Setting<double> Tolerance = Setting.Of(
            "tolerance", 1e-4, Rule.NotNegative, "Stop when the centres' squared moves are at most this share of the mean variance.",
            (PartitionClusterer self, double value) => self with { Tolerance = value }
        );

        /// <summary>The settings that have one default for every such algorithm.</summary>
        public static readonly Setting[] Common = [Clusters, Restarts, MaxIterations];
    }
}
