using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Fuzzy;

namespace FastCluster;

/// <summary>A fuzzy model, which also tells how much a new row belongs to each cluster. A row is measured on the columns that it has.</summary>
public sealed class FuzzyModel : ClusterModel
{
    private readonly PinnedArena memory = new();

    internal FuzzyModel(Schema schema, FuzzyVariant variant, double fuzzifier, bool isClassSpecific, int clusters, ReadOnlySpan<double> values)
        : base(schema, clusters)
    {
        (Fuzzifier, IsClassSpecific) = (fuzzifier, isClassSpecific);
        Prototypes = new Prototypes(memory.Copy(values), clusters, schema.Names.Length, variant).WithNormals(memory);
    }

    internal Prototypes Prototypes { get; }

    internal double Fuzzifier { get; }

    internal bool IsClassSpecific { get; }

    /// <summary>The cluster of a new row, and its memberships. A row with no value gets −1 and equal memberships.</summary>
    /// <param name="row">A value for each column in the input's units, or NaN where it is missing.</param>
    /// <param name="memberships">Receives a degree for each cluster. They add up to 1.</param>
    public int Predict(ReadOnlySpan<double> row, Span<double> memberships) => PredictRow(row, Checked(memberships));

    /// <inheritdoc cref="Predict(ReadOnlySpan{double}, Span{double})"/>
    public int Predict(ReadOnlySpan<float> row, Span<double> memberships) => PredictRow(row, Checked(memberships));

    internal override bool HasMemberships => true;

    private protected override double[] ScaledCenters() => Prototypes.Centers.Flat.ToArray();

    internal override int PredictScaled(Span<double> row, Span<double> memberships) =>
        RowMemberships.Find(row, Prototypes, IsClassSpecific, Fuzzifier, memberships);
}
