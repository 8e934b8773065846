using FastCluster.IO.Clouds;
using FastCluster.IO.Files;

namespace FastCluster.IO.Tables;

/// <summary>A file as a sequence of tables, which is read again whenever it is gone through. Each note is given just once.</summary>
internal sealed class FilePieces : IEnumerable<Table>
{
    /// <summary>Notes that name a line may differ from piece to piece without end.</summary>
    private const int MostNotes = 16;

    private readonly HashSet<string> notes = [];
    private readonly string name;
    private readonly Source source;

    /// <summary>Whether points at the origin are missed beams, which only the whole file can tell.</summary>
    private readonly Lazy<bool> hasZeroReturns;

    public FilePieces(string name, Func<Source> open, ReadOptions options)
    {
        (this.name, source) = (name, Source.Reading(name, open));
        Options = options with { OnNote = note => Note(note, options) };
        hasZeroReturns = new(() => ZeroReturns.AreAmong(TableReader.Pieces(source, Options), Options));
    }

    /// <summary>The given ones, but that notes are not repeated.</summary>
    public ReadOptions Options { get; }

    public IEnumerator<Table> GetEnumerator()
    {
        using var tables = TableReader.Pieces(source, Options)
            .Select(table => ZeroReturns.In(table, Options) is [_, ..] zeros && hasZeroReturns.Value ? table with { InvalidRows = zeros } : table)
            .GetEnumerator();
        while (Source.Reading(name, tables.MoveNext))
            yield return tables.Current;
    }

    System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();

    private void Note(string note, ReadOptions options)
    {
        if (notes.Count < MostNotes && notes.Add(note))
            options.OnNote?.Invoke(note);
    }
}
