using FastCluster.IO.Cells;
using FastCluster.IO.Clouds;
using FastCluster.IO.Files;

namespace FastCluster.IO.Tables;

/// <summary>Decides which columns to cluster on and as what, and says which it left out.</summary>
internal sealed class ColumnChoice(Table table, ReadOptions options)
{
    public const string Empty = "empty";

    private const int NamesShown = 8;

    private readonly HashSet<Column> categorical = [.. ColumnList.Parse(table, options.Categorical)];
    private readonly HashSet<Column> numeric = [.. ColumnList.Parse(table, options.Numeric)];
    private readonly Column? weights = options.Weights is { } name ? ColumnList.ParseOne(table, name) : null;
    private readonly List<LeftOutColumns> leftOut = [];
    private List<Column> chosen = [];

    public static string Listed(IReadOnlyList<Column> columns, int most = NamesShown) =>
        string.Join(", ", columns.Take(most).Select(column => column.Name is "" ? "the unnamed column" : Quote.Of(column.Name)))
        + (columns.Count > most ? $" and {columns.Count - most:N0} more" : "");

    /// <param name="reserved">Columns that are never clustered on, such as one that is scored against.</param>
    public ChosenColumns Choose(params Column?[] reserved)
    {
        Select(reserved);
        if (chosen.Count == 0)
        {
            bool suggestsMixed = !options.KeepCategories && table.Columns.Any(column => column is TextColumn);
            string advice = suggestsMixed ? " For columns of text, use 'fastcluster mixed'." : "";
            throw new InvalidInputException($"No column is left to cluster on.{advice}");
        }
        if (categorical.Intersect(numeric).FirstOrDefault() is { } both)
            throw new InvalidInputException($"Column {Quote.Of(both.Name)} is listed as both numeric and categorical.");

        var spelled = new Queue<TextColumn>(CategorySpelling.Read(table, [.. chosen.Where(IsCategorical).Select(column => new Spelled(column))]));
        Column Typed(Column column) => IsCategorical(column) ? spelled.Dequeue() : column.RequireNumeric();
        bool[]? kept = WhereClause.Apply(table, options.Where);
        if (kept is [_, ..] && !kept.Contains(true) && options.Pieces is null)
            throw WhereClause.NoRowMeets(options.Where);
        var data = DatasetBuilder.Build(table, [.. chosen.Select(Typed)], kept);
        data.Reading = EarlierReading.Of(table, chosen, options);
        data = DatasetBuilder.Weigh(data, weights);
        options.Note(RepeatedNames().Concat(chosen.SelectMany(NotesOn)));
        return new(data, chosen, leftOut);
    }

    /// <summary>The columns that <see cref="Choose"/> would use, whether or not they can be read.</summary>
    public List<Column> Select(params Column?[] reserved)
    {
        chosen = [.. table.Columns];
        SetAside(column => reserved.Contains(column), "the known classes");
        SetAside(column => column == weights, "the weights");
        SetAside(ColumnList.Parse(table, options.RowIds).Contains, "the rows' ids");
        SetAside(ColumnList.Parse(table, options.Ignore).ToHashSet().Contains, "named in --ignore");
        if ((options.Columns ?? (table.Cloud is null ? null : string.Join(',', CloudShape.Axes))) is { } list)
        {
            var named = ColumnList.Parse(table, list);
            SetAside(chosen.Except(named).ToHashSet().Contains, options.Columns is null ? "not coordinates" : "not named in --columns");
            chosen = [.. named.Intersect(chosen)];
        }
        else
        {
            LeaveOutUnfit();
        }

        if (options.WantsPlaces)
            KeepPlace();
        if (options.ColorWeight is { } weight)
            chosen.AddRange(CloudColors.Weighted(table, weight));
        return chosen;
    }

    private static bool IsPlainText(Column column) => column.Kind == ColumnKind.Text && column is not TextColumn { Fault: not null };

    private void KeepPlace()
    {
        var pairs = PlaceColumns.Among(chosen);
        if (pairs is not [var (latitude, longitude), ..] || chosen.SequenceEqual([latitude, longitude]))
            return;
        if (pairs.Length > 1)
        {
            throw new InvalidInputException(
                $"There are several places in a row, in {Listed([.. pairs.Select(pair => pair.Latitude)])}. Name one in --columns."
            );
        }

        SetAside(column => column != latitude && column != longitude, "not the place");
        chosen = [latitude, longitude];
        options.OnNote?.Invoke(
            $"Using {Quote.Of(latitude.Name)} as the latitude and {Quote.Of(longitude.Name)} as the longitude, and no other column."
        );
    }

    private void LeaveOutUnfit()
    {
        const string ToUse = " To use such a column, name it in --columns.";
        bool IsEmpty(Column column) => Enumerable.Range(0, table.RowCount).All(column.IsMissing);

        LeaveOut(column => column.Kind == ColumnKind.Nested, "nested or binary");
        if (!chosen.TrueForAll(IsEmpty))
            LeaveOut(IsEmpty, Empty);
        if (chosen.Count > 1)
            LeaveOut(column => Identifiers.IsRowCounter(column, table.RowCount), "a row counter", ToUse);
        LeaveOut(column => Identifiers.IsUniqueText(column, table.RowCount), "unique IDs", options.KeepCategories ? ToUse : "");
        LeaveOut(column => column.Kind.IsTemporal(), "dates or times", ToUse);
        LeaveOut(column => !options.KeepCategories && IsPlainText(column), "text");
    }

    private void LeaveOut(Func<Column, bool> test, string reason, string advice = "")
    {
        if (SetAside(column => !categorical.Contains(column) && !numeric.Contains(column) && test(column), reason) is [_, ..] unfit)
            options.OnNote?.Invoke($"Left out as {reason}: {Listed(unfit)}.{advice}");
    }

    private Column[] SetAside(Func<Column, bool> test, string reason)
    {
        Column[] columns = [.. chosen.Where(test)];
        chosen.RemoveAll(columns.ToHashSet().Contains);
        if (columns.Length > 0)
            leftOut.Add(new(reason, columns));
        return columns;
    }

    private bool IsCategorical(Column column) =>
        options.KeepCategories && !numeric.Contains(column)
        && (categorical.Contains(column) || options.Numeric is not null || IsPlainText(column)
            || column is { Kind: ColumnKind.Boolean } or TextColumn { IsMixture: true });

    private IEnumerable<string> NotesOn(Column column)
    {
        if (!IsCategorical(column))
            return column.Kind.IsTemporal() ? [$"Column {Quote.Of(column.Name)} is read as {column.Kind.Unit()}."] : column.Notes;
        if (column is not TextColumn { IsMixture: true } mixture || categorical.Contains(column) || options.Numeric is not null)
            return column is ParsedColumn ? [] : column.Notes;

        string word = mixture.Categories.FirstOrDefault(category => !NumberText.IsNumber(category)) ?? mixture.Categories[0];
        return [$"Column {Quote.Of(column.Name)} mixes numbers with text such as {Quote.Of(word)}, so it is categorical. "
            + "If that text means missing, list it under --na."];
    }

    private IEnumerable<string> RepeatedNames()
    {
        var used = chosen.Select(column => column.Name).ToHashSet();
        return table.Columns.ToLookup(column => column.Name).Where(name => name.Count() > 1 && name.Key is not "" && used.Contains(name.Key)).Take(1)
            .Select(name => $"{name.Count()} columns are named {Quote.Of(name.Key)}. The name means the first; --columns also takes numbers.");
    }
}
