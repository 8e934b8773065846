using FastCluster.IO.Clouds;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO;

/// <summary>Reads tables and point clouds. The format is found from the file's contents and name.</summary>
public static class DataFile
{
    /// <summary>Reads the columns to cluster on: by default a cloud's x, y and z, or a table's numeric columns but for a row counter.</summary>
    /// <param name="path">The file, which may be gzipped.</param>
    /// <param name="options">Which columns to take, and anything that the file leaves ambiguous.</param>
    /// <param name="cancellationToken">Ends the reading early with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The file cannot be read. The message names the cause and the place.</exception>
    public static Dataset Read(string path, ReadOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new ReadOptions();
        var table = TableReader.Read(path, options, cancellationToken);
        var data = new ColumnChoice(table, options).Choose().Data;
        data.Camera = CameraEstimate.Of(data, table.Cloud);
        PassOnWarnings(table, options);
        return data;
    }

    /// <summary>Reads the columns that a model predicts from, as the fitted file was read.</summary>
    /// <param name="model">A model. If its data came from <see cref="Read"/>, it remembers the types and the options.</param>
    /// <param name="path">The file, which may be gzipped.</param>
    /// <param name="options">Anything in which this file differs. The options that choose columns are not used.</param>
    /// <param name="cancellationToken">Ends the reading early with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The file cannot be read, or lacks a column.</exception>
    public static Dataset ReadFor(ClusterModel model, string path, ReadOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        options = EarlierReading.Of(model).ApplyTo(options ?? new ReadOptions());
        var table = TableReader.Read(path, options, cancellationToken);
        PassOnWarnings(table, options);
        return Source.Reading(path, () => MatchedTable.For(model, table, options));
    }

    private static void PassOnWarnings(Table table, ReadOptions options)
    {
        foreach (string warning in table.Warnings)
            options.OnNote?.Invoke(warning);
    }
}
