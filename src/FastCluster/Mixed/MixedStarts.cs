using FastCluster.Centroid;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster.Mixed;

/// <summary>The rows that each run's clusters start from: the given ones, or a seeding of its own.</summary>
internal sealed class MixedStarts
{
    private readonly Kcmm options;
    private readonly MixedTable table;
    private readonly Schema schema;
    private readonly Buffer<int> sample;
    private readonly MixedSeeds seeds;

    public MixedStarts(Kcmm options, MixedTable table, Schema schema, double mismatch, Scheduler scheduler)
    {
        (this.options, this.table, this.schema) = (options, table, schema);
        sample = Seeding.SampleFor(table.Rows, options.Clusters, options.Seed, scheduler.Scratch);
        seeds = new MixedSeeds(table, sample, mismatch, scheduler);
    }

    public MixedTable For(int run, Scheduler scheduler)
    {
        if (options.InitialCenters is { } given)
            return Read(given, scheduler);

        var chosen = scheduler.Scratch.Rent<int>(options.Clusters);
        Seeding.Choose<double, MixedSeeds>(seeds, chosen, new Rng(options.Seed, run), scheduler);
        foreach (ref int row in chosen)
            row = sample[row];
        return table with { Numbers = scheduler.Gather(table.Numbers, chosen), Codes = scheduler.Gather(table.Codes, chosen) };
    }

    private MixedTable Read(Dataset given, Scheduler scheduler)
    {
        var points = scheduler.Scratch.RentColumns<double>(given.RowCount, schema.Names.Length);
        foreach (var (column, codes) in schema.Recode(given).Index())
        {
            for (int cluster = 0; cluster < points.Rows; cluster++)
            {
                points[cluster, column] = codes?[(int)given[cluster, column]] ?? schema.Scales[column].Apply(given[cluster, column]);
                if (codes is not null && points[cluster, column] < 0)
                {
                    throw new InvalidInputException(
                        $"{given.Describe(column)} of starting centre {cluster + 1} has a category that the data does not."
                    );
                }
            }
        }
        return MixedTable.Of(points, table.Layout, scheduler);
    }
}
