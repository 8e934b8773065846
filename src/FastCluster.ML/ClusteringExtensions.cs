using Microsoft.ML;

namespace FastCluster.ML;

/// <summary>Joins FastCluster to ML.NET, and so to <c>DataFrame</c>.</summary>
/// <remarks>
/// Numbers and booleans are numeric, and a vector of them gives a column for each slot. Text and keys are categories. NaN, empty text, a
/// missing key and a data frame's null are gaps.
/// </remarks>
public static class ClusteringExtensions
{
    /// <summary>Reads some columns of a data view, in one pass.</summary>
    /// <param name="view">The rows.</param>
    /// <param name="columns">The columns to read; by default all that are not hidden.</param>
    /// <exception cref="InvalidInputException">A column is lacking or is of another type, or a value is infinite.</exception>
    public static Dataset ToDataset(this IDataView view, params string[] columns)
    {
        ArgumentNullException.ThrowIfNull(view);
        ArgumentNullException.ThrowIfNull(columns);
        string[] shown = [.. view.Schema.Where(column => !column.IsHidden).Select(column => column.Name)];
        return DataViewReader.Read(view, columns is [] ? shown : columns, weightColumn: null);
    }

    /// <summary>
    /// A step that clusters these columns, and adds <c>PredictedLabel</c>. As with ML.NET's own k-means, that is a key: the cluster's
    /// number plus one, or 0 for noise.
    /// </summary>
    /// <param name="context">The pipeline's context.</param>
    /// <param name="clusterer">Any algorithm, with its options.</param>
    /// <param name="columns">The columns to cluster on.</param>
    /// <param name="weightColumn">A column of the rows' weights.</param>
    public static IEstimator<ITransformer> Cluster(this MLContext context, Clusterer clusterer, string[] columns, string? weightColumn = null)
    {
        ArgumentNullException.ThrowIfNull(clusterer);
        return new ClusterEstimator(context, columns, view => clusterer.Fit(DataViewReader.Read(view, columns, weightColumn)).Model);
    }

    /// <summary>The same step from a model that has been fitted already, or loaded.</summary>
    /// <param name="context">The pipeline's context.</param>
    /// <param name="model">The model.</param>
    /// <param name="columns">The columns that hold the model's, in its order.</param>
    public static IEstimator<ITransformer> Predict(this MLContext context, ClusterModel model, params string[] columns)
    {
        ArgumentNullException.ThrowIfNull(model);
        return new ClusterEstimator(context, columns, _ => model);
    }
}
