using FastCluster.Centroid;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster.Mixed;

/// <summary>The rows that each run's clusters start from: the given ones, or a seeding of its own.</summary>
internal sealed class MixedStarts(Kcmm options, MixedTable table, Schema schema, double mismatch, Scheduler scheduler)
{
    private readonly SeedSampling<double, MixedSeeds> sampling =
        options.InitialCenters is null ? new(new(table.Numbers, table.Codes, mismatch), options.Clusters, options.Seed, scheduler) : default;

    public MixedTable For(int run)
    {
        if (options.InitialCenters is { } given)
            return Read(given);

        var chosen = sampling.ChooseSeeds(run, scheduler);
        return table with { Numbers = scheduler.Gather(table.Numbers, chosen), Codes = scheduler.Gather(table.Codes, chosen) };
    }

    private MixedTable Read(Dataset given)
    {
        var points = scheduler.Scratch.RentColumns<double>(given.RowCount, schema.Names.Length);
        var matched = new MatchedColumns(schema, given);
        for (int column = 0; column < points.Count; column++)
        {
            for (int cluster = 0; cluster < points.Rows; cluster++)
            {
                points[cluster, column] = schema.Scales[column].Apply(matched[cluster, column]);
                if (schema.Categories[column] is not null && points[cluster, column] < 0)
                {
                    throw new InvalidInputException(
                        $"Column '{schema.Names[column]}' of starting centre {cluster + 1} has a category that the data does not."
                    );
                }
            }
        }
        return MixedTable.Of(points, table.Layout, scheduler);
    }
}
