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
        Prototypes = new(memory.Copy(values), clusters, schema.Names.Length, variant);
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

    /// <summary>Room for every row's memberships, all equal to begin with.</summary>
    internal static double[] NewMemberships(int rows, int clusters)
    {
        if ((long)rows * clusters > Array.MaxLength)
            throw new InsufficientMemoryException($"The memberships would need {8L * rows * clusters:N0} bytes, which is more than an array holds.");
        double[] memberships = new double[rows * clusters];
        Array.Fill(memberships, 1.0 / clusters);
        return memberships;
    }

    private protected override double[] ScaledCenters() => Prototypes.Centers.Flat.ToArray();

    internal override int PredictScaled(Span<double> row, Span<double> memberships) =>
        RowMemberships.Find(row, Prototypes, IsClassSpecific, Fuzzifier, memberships);

    private Span<double> Checked(Span<double> memberships) =>
        memberships.Length == ClusterCount
            ? memberships
            : throw new ArgumentException(
                $"There is room for {memberships.Length} memberships, but the model has {ClusterCount} clusters.",
                nameof(memberships)
            );
}
