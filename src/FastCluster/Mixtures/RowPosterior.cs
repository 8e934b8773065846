using FastCluster.Data;
using FastCluster.Normals;
using FastCluster.Threading;

namespace FastCluster.Mixtures;

/// <summary>What a mixture makes of one row, which is in scaled units and has some value.</summary>
internal static class RowPosterior
{
    /// <summary>Returns the likeliest component. <paramref name="shares"/> may be empty.</summary>
    public static int Find(in Mixture mixture, ReadOnlySpan<double> row, Span<double> shares)
    {
        using var columns = new RowBuffer<int>(stackalloc int[RowBuffer.StackLength], row.Length);
        var gaps = GapBlock.GapsOf(row, columns.Span);
        using var room = new RowBuffer<double>(
            stackalloc double[RowBuffer.StackLength],
            mixture.Components + mixture.Normals[0].WorkLength(gaps.Length)
        );
        Span<double> own = room.Span[..mixture.Components];
        for (int component = 0; component < own.Length; component++)
        {
            var (squared, logDeterminant) = mixture.Normals[component].Measure(row, gaps, room.Span[own.Length..]);
            own[component] = mixture.LogPeak(component, row.Length - gaps.Length, logDeterminant) - squared / 2;
        }
        Posteriors.Normalize(own, logDensities: stackalloc double[1], totals: stackalloc double[1]);
        own[..shares.Length].CopyTo(shares);
        return TensorPrimitives.IndexOfMax(own);
    }

    /// <summary>Fills the row's gaps with their expected values, or with a generator by a draw.</summary>
    public static void Fill(in Mixture mixture, Span<double> row, Rng? draws, ScratchArena arena)
    {
        using var scope = arena.Open();
        var gaps = GapBlock.GapsOf(row, arena.Rent<int>(row.Length));
        Span<double> known = arena.Copy(row),
            shares = arena.Rent<double>(mixture.Components),
            work = arena.Rent<double>(mixture.Normals[0].WorkLength(gaps.Length));
        Find(mixture, known, shares);
        if (draws is { } rng)
        {
            int drawn = 0;
            for (double left = rng.NextDouble(); drawn < shares.Length - 1 && (left -= shares[drawn]) >= 0;)
                drawn++;
            shares.Clear();
            (shares[drawn], draws) = (1, rng);
        }
        foreach (int column in gaps)
            row[column] = 0;
        for (int component = 0; component < shares.Length; component++)
        {
            if (shares[component] > 0)
                mixture.Normals[component].Fill(known, gaps, shares[component], draws, row, work);
        }
    }
}
