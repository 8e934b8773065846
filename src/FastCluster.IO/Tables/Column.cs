using System.Buffers.Binary;
using System.Numerics;
using FastCluster.IO.Files;

namespace FastCluster.IO.Tables;

/// <summary>One column of a <see cref="Table"/>.</summary>
internal abstract class Column(string name)
{
    public string Name { get; set; } = name;

    public ColumnKind Kind { get; init; }

    /// <summary>Its position in the table's <see cref="Table.Origin"/>; null if that does not hold it.</summary>
    public int? Place { get; init; }

    /// <summary>If the user's spellings of missing have changed it: the column as the file has it, which is what is written back.</summary>
    public Column? Unmarked { get; set; }

    /// <summary>Finds <see cref="Problem"/>, which may take another pass over the file.</summary>
    public Lazy<string?>? Fault { get; init; }

    /// <summary>Why the column cannot be taken as it stands. It is an error only if the column is used.</summary>
    public string? Problem => Fault?.Value;

    /// <summary>What was guessed in reading it. It is worth saying only if the column is used.</summary>
    public IReadOnlyList<string> Notes { get; set; } = [];

    public virtual bool IsMissing(int row) => TextAt(row) is null;

    /// <summary>The cell as text, or null where it is missing.</summary>
    public abstract string? TextAt(int row);

    /// <summary>Its numbers, or for text its codes, with NaN where one is missing.</summary>
    public abstract void CopyTo<T>(Span<T> target)
        where T : IFloatingPointIeee754<T>;

    public NumericColumn RequireNumeric() =>
        Problem is null && this is NumericColumn numbers
            ? numbers
            : throw new InvalidInputException(Problem ?? $"Column {Quote.Of(Name)} holds {Kind.InWords()}, and this needs numbers.");

    /// <summary>The column as categories, numbered in order of first appearance.</summary>
    public virtual TextColumn AsText(int rows)
    {
        var builder = new TextColumnBuilder(rows);
        for (int row = 0; row < rows; row++)
        {
            if (TextAt(row) is { } text)
                builder.Set(row, text);
        }
        return builder.Build(Name, Place);
    }
}

/// <summary>A column of numbers of any type, with NaN where one is missing.</summary>
internal abstract class NumericColumn(string name) : Column(name)
{
    /// <summary>The type that the file stores.</summary>
    public abstract Type ValueType { get; }

    public abstract double this[int row] { get; }

    public override bool IsMissing(int row) => double.IsNaN(this[row]);

    public override void CopyTo<T>(Span<T> target)
    {
        for (int row = 0; row < target.Length; row++)
            target[row] = T.CreateTruncating(this[row]);
    }

    /// <summary>Writes one value of <see cref="ValueType"/>, little-endian.</summary>
    public virtual void Write(int row, Span<byte> target) => BinaryPrimitives.WriteDoubleLittleEndian(target, this[row]);
}

/// <summary>A column whose values were not read, being nested or damaged. Its <see cref="Column.Problem"/> says which.</summary>
internal sealed class UnreadColumn(string name) : Column(name)
{
    public override bool IsMissing(int row) => false;

    public override string? TextAt(int row) => null;

    public override void CopyTo<T>(Span<T> target) => throw new InvalidInputException(Problem!);

    public override TextColumn AsText(int rows) => throw new InvalidInputException(Problem!);
}
