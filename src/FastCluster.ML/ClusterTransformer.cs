using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace FastCluster.ML;

/// <summary>Adds each row's predicted cluster to a data view, as its rows are read.</summary>
internal sealed class ClusterTransformer(ClusterModel model, string[] names) : ITransformer
{
    public bool IsRowToRowMapper => true;

    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => new Mapper(model, names, inputSchema).OutputSchema;

    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => new Mapper(model, names, inputSchema);

    public IDataView Transform(IDataView input) => new View(input, new(model, names, input.Schema, input as DataFrame));

    public void Save(ModelSaveContext ctx) =>
        throw new NotSupportedException("ML.NET can save only its own steps. Save the model with ModelFile, and add it again with Predict.");

    private sealed class Mapper : IRowToRowMapper
    {
        private readonly ClusterModel model;
        private readonly DataViewSchema.Column[] columns;
        private readonly DataFrame? frame;

        public Mapper(ClusterModel model, string[] names, DataViewSchema input, DataFrame? frame = null)
        {
            (this.model, columns, this.frame, InputSchema) = (model, RowReader.Find(input, names), frame, input);
            var areCategories = columns.SelectMany(RowReader.SlotsOf).Select(slot => slot.IsCategory);
            if (!areCategories.SequenceEqual(model.Schema.Categories.Select(categories => categories is not null)))
                throw new InvalidInputException($"The columns {string.Join(", ", names)} are not of the number and the kinds that the model has.");
            var output = new DataViewSchema.Builder();
            output.AddColumns(input);
            output.AddColumn("PredictedLabel", new KeyDataViewType(typeof(uint), Math.Max(model.ClusterCount, 1)));
            OutputSchema = output.ToSchema();
        }

        public DataViewSchema InputSchema { get; }

        public DataViewSchema OutputSchema { get; }

        public IEnumerable<DataViewSchema.Column> GetDependencies(IEnumerable<DataViewSchema.Column> dependingColumns) =>
            dependingColumns.SelectMany(column => IsLabel(column) ? columns : [InputSchema[column.Index]]).DistinctBy(column => column.Index);

        public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
            new LabelledRow(input, OutputSchema, activeColumns.Any(IsLabel) ? Labeller(input) : null);

        private bool IsLabel(DataViewSchema.Column column) => column.Index == InputSchema.Count;

        private ValueGetter<uint> Labeller(DataViewRow input)
        {
            var reader = new RowReader(input, columns, frame, model.CodeOf);
            double[] row = new double[model.ColumnNames.Length];
            return (ref key) =>
            {
                reader.Read(row);
                key = (uint)Math.Max(model.Predict(row) + 1, 0);
            };
        }
    }

    private sealed class View(IDataView input, Mapper mapper) : IDataView
    {
        public bool CanShuffle => input.CanShuffle;

        public DataViewSchema Schema => mapper.OutputSchema;

        public long? GetRowCount() => input.GetRowCount();

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column>? columnsNeeded, Random? rand = null) =>
            (DataViewRowCursor)mapper.GetRow(input.GetRowCursor(mapper.GetDependencies(columnsNeeded ?? []), rand), columnsNeeded ?? []);

        public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column>? columnsNeeded, int n, Random? rand = null) =>
            [GetRowCursor(columnsNeeded, rand)];
    }
}
