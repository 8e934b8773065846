namespace FastCluster.IO.Streams;

/// <summary>One row of a stream, or a line that is not one.</summary>
/// <param name="Place">Its line, or for a binary file its row, from 1.</param>
/// <param name="Values">The array is reused from row to row.</param>
/// <param name="Time">In seconds if the file has dates; NaN if there is no column of times.</param>
/// <param name="Fault">Why it cannot be used, as a sentence; or null.</param>
internal readonly record struct StreamRow(long Place, double[] Values, double Time, string? Fault = null);

/// <summary>Rows that are read only as they are asked for.</summary>
/// <param name="ColumnNames">The columns to cluster on.</param>
/// <param name="PlaceName">What a row's place counts.</param>
/// <param name="Rows">They can be gone through once.</param>
internal sealed record RowStream(IReadOnlyList<string> ColumnNames, string PlaceName, IEnumerable<StreamRow> Rows);
