using FastCluster.Centroid;
using FastCluster.Data;
using FastCluster.Density;
using FastCluster.Fitting;
using FastCluster.Fuzzy;
using FastCluster.IO.Tables;
using FastCluster.Mixed;
using FastCluster.Normals;
using FastCluster.Spatial;

namespace FastCluster.IO.Models;

/// <summary>A model's body, as docs/formats.md lays it out. Version 1 is version 2 without the notes.</summary>
internal static class ModelBody
{
    private const string Single = "single", MetricNote = "metric";

    private enum Kind
    {
        Dbscan = 1,
        Centers,
        Fuzzy,
        Mixed,
        Climbing,
        Hdbscan,
        Mixture,
    }

    public static void Write(ClusterModel model, ModelWriter writer)
    {
        var notes = new ModelNotes();
        notes.AddFlag(Single, model.Schema.IsSingle);
        notes.AddList<Metric>(MetricNote, model.Schema.Metric == Metric.Euclidean ? [] : [model.Schema.Metric]);
        if (model.Schema.Reading is EarlierReading reading)
            ReadingPart.Add(reading, notes);

        (Kind Kind, Action<ModelWriter> Write) own = model switch
        {
            DensityModel { Scan: var scan } => (scan.Levels is null ? Kind.Dbscan : Kind.Hdbscan, DensityPart.Prepare(scan, notes)),
            CenterModel centers => (centers.ModeSeeking is null ? Kind.Centers : Kind.Climbing, CenterPart.Prepare(centers, notes)),
            FuzzyModel fuzzy => (Kind.Fuzzy, writer => WriteFuzzy(fuzzy, writer)),
            MixtureModel mixture => (Kind.Mixture, writer => WriteMixture(mixture, writer)),
            MixedModel mixed => (Kind.Mixed, writer => WriteMixed(mixed, writer)),
            _ => throw new NotSupportedException($"The file format has no kind for a {model.GetType().Name}."),
        };

        writer.Value(own.Kind);
        writer.Value(model.ClusterCount);
        WriteSchema(model.Schema, writer);
        notes.Write(writer);
        own.Write(writer);
        GC.KeepAlive(model);
    }

    public static ClusterModel Read(ModelReader reader, uint version)
    {
        var (kind, clusters, schema) = (reader.Value<Kind>(), reader.Count(1), ReadSchema(reader));
        var notes = version == 1 ? new ModelNotes() : ModelNotes.Read(reader);
        var metric = notes.TakeList<Metric>(MetricNote).FirstOrDefault();
        schema = schema with { IsSingle = notes.TakeFlag(Single), Metric = metric, Reading = ReadingPart.Take(schema.Names, notes) };
        ModelReader.Require(Suits(metric, kind, schema.Names.Length), "a metric that it cannot use");
        ModelReader.Require(kind == Kind.Mixed || schema.Categories.All(categories => categories is null), "categories that its kind cannot use");
        ModelReader.Require(kind is Kind.Dbscan or Kind.Hdbscan or Kind.Centers || clusters > 0, "no cluster");

        ClusterModel model = kind switch
        {
            Kind.Dbscan or Kind.Hdbscan => DensityPart.Read(reader, schema, clusters, notes, hasLevels: kind == Kind.Hdbscan),
            Kind.Centers or Kind.Climbing => CenterPart.Read(reader, schema, clusters, notes, climbs: kind == Kind.Climbing),
            Kind.Fuzzy => ReadFuzzy(reader, schema, clusters),
            Kind.Mixed => ReadMixed(reader, schema, clusters),
            Kind.Mixture => ReadMixture(reader, schema, clusters),
            _ => throw new InvalidInputException(
                $"It is a model of kind {(int)kind}, which this release does not know. It needs a newer FastCluster."
            ),
        };
        notes.RequireAllTaken();
        ModelReader.Require(reader.Left == 0, "bytes left over");
        return model;
    }

    private static bool Suits(Metric metric, Kind kind, int columns) =>
        kind switch
        {
            Kind.Dbscan or Kind.Hdbscan => Enum.IsDefined(metric) && (columns == 2 || !metric.IsGeographic()),
            Kind.Centers => metric is Metric.Euclidean or Metric.Cosine,
            _ => metric == Metric.Euclidean,
        };

    private static void WriteSchema(Schema schema, ModelWriter writer)
    {
        writer.Value(schema.Names.Length);
        foreach (var (name, scale, categories) in schema.Names.Zip(schema.Scales, schema.Categories))
        {
            writer.Text(name);
            writer.List([scale.Offset, scale.Unit]);
            writer.Value(categories?.Count ?? 0);
            foreach (string category in categories ?? [])
                writer.Text(category);
        }
    }

    private static Schema ReadSchema(ModelReader reader)
    {
        string[] ReadTexts() => [.. Enumerable.Range(0, reader.Count(sizeof(int))).Select(_ => reader.Text())];
        var columns = Enumerable.Range(0, reader.Count(sizeof(int)))
            .Select(_ => (Name: reader.Text(), Scale: reader.Numbers(2), Categories: ReadTexts()))
            .ToList();
        bool areUsable = columns.TrueForAll(column => column.Scale[1] > 0 && column.Categories.Distinct().Count() == column.Categories.Length);
        ModelReader.Require(columns.Count > 0 && areUsable, "an unusable column");
        return new(
            [.. columns.Select(column => column.Name)],
            [.. columns.Select(column => new ColumnScale(column.Scale[0], column.Scale[1]))],
            [.. columns.Select(column => column.Categories is [] ? null : column.Categories)]
        );
    }

    private static void WriteFuzzy(FuzzyModel fuzzy, ModelWriter writer)
    {
        writer.Value(fuzzy.Prototypes.Variant);
        writer.Value(fuzzy.Fuzzifier);
        writer.Value(fuzzy.IsClassSpecific);
        writer.List<double>(fuzzy.Prototypes.Values);
    }

    private static FuzzyModel ReadFuzzy(ModelReader reader, Schema schema, int clusters)
    {
        var (variant, fuzzifier) = (reader.Value<FuzzyVariant>(), reader.Value<double>());
        ModelReader.Require(Enum.IsDefined(variant) && fuzzifier > 1, "an impossible variant or fuzzifier");
        int length = Prototypes.Length(clusters, schema.Names.Length, variant);
        return new FuzzyModel(schema, variant, fuzzifier, reader.Flag(), clusters, reader.Numbers(length));
    }

    private static void WriteMixture(MixtureModel mixture, ModelWriter writer)
    {
        writer.Value(mixture.Covariance);
        writer.List<double>(mixture.Mixture.Values);
    }

    private static MixtureModel ReadMixture(ModelReader reader, Schema schema, int clusters)
    {
        var kind = reader.Value<CovarianceKind>();
        ModelReader.Require(Enum.IsDefined(kind), "an impossible kind of covariance");
        return new MixtureModel(schema, kind, clusters, reader.Numbers(Mixture.Length(clusters, schema.Names.Length, kind)));
    }

    private static void WriteMixed(MixedModel mixed, ModelWriter writer)
    {
        writer.List<double>(mixed.Means);
        writer.List<double>(mixed.Probabilities);
        writer.List<double>(mixed.Costs);
    }

    private static MixedModel ReadMixed(ModelReader reader, Schema schema, int clusters)
    {
        var layout = new MixedLayout(schema.Categories);
        long means = (long)clusters * layout.Numeric.Length, categories = (long)clusters * layout.CategoryCount;
        return new MixedModel(schema, clusters, reader.Numbers(means), reader.Numbers(categories), reader.Numbers(categories));
    }
}
