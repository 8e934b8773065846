namespace FastCluster.IO.Tables;

/// <summary>A file that can be read again, to give its cells as they were written.</summary>
internal interface ITableOrigin
{
    /// <summary>Each row's cells, indexed by <see cref="Column.Place"/>. Only those at <paramref name="places"/> need be set.</summary>
    IEnumerable<string[]> Cells(IReadOnlyList<int> places);
}
