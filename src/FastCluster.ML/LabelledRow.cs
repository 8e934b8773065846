using Microsoft.ML;
using Microsoft.ML.Data;

namespace FastCluster.ML;

/// <summary>A row with one more column after its own. It is a cursor too if that row is.</summary>
/// <param name="input">The row.</param>
/// <param name="schema">Its columns and the label's.</param>
/// <param name="label">Null if the label was not asked for.</param>
internal sealed class LabelledRow(DataViewRow input, DataViewSchema schema, ValueGetter<uint>? label) : DataViewRowCursor
{
    public override long Position => input.Position;

    public override long Batch => input.Batch;

    public override DataViewSchema Schema => schema;

    public override bool MoveNext() => ((DataViewRowCursor)input).MoveNext();

    public override ValueGetter<DataViewRowId> GetIdGetter() => input.GetIdGetter();

    public override bool IsColumnActive(DataViewSchema.Column column) =>
        column.Index < input.Schema.Count ? input.IsColumnActive(input.Schema[column.Index]) : label is not null;

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
        column.Index < input.Schema.Count
            ? input.GetGetter<TValue>(input.Schema[column.Index])
            : label as ValueGetter<TValue> ?? throw new InvalidOperationException($"{column.Name} must be active, and read as a UInt32.");

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            input.Dispose();
        base.Dispose(disposing);
    }
}
