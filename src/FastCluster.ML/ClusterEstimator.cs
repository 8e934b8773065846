using Microsoft.ML;
using Microsoft.ML.Data;

namespace FastCluster.ML;

/// <summary>Gets a model for the rows that a pipeline is fitted on.</summary>
internal sealed class ClusterEstimator(MLContext context, string[] columns, Func<IDataView, ClusterModel> fit) : IEstimator<ITransformer>
{
    public ITransformer Fit(IDataView input) => new ClusterTransformer(fit(input), columns);

    /// <summary>Only ML.NET's own steps can make a shape, so this asks one that adds the same column.</summary>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        if (Array.Find(columns, name => inputSchema.All(column => column.Name != name)) is { } lacking)
            throw new InvalidInputException($"There is no column '{lacking}'.");
        return context.Transforms.CustomMapping<Nothing, Added>((_, _) => { }, contractName: null).GetOutputSchema(inputSchema);
    }

    private sealed class Nothing;

    private sealed class Added
    {
        [KeyType(uint.MaxValue)]
        public uint PredictedLabel { get; set; }
    }
}
