namespace FastCluster.Fuzzy;

internal static class Memberships
{
    /// <summary>
    /// Turns distances, laid out cluster after cluster, into memberships. Each is first divided into the row's least, so nothing
    /// overflows, and a row on a centre divides equal numbers.
    /// </summary>
    /// <param name="values">Squared distances or their logarithms, and then memberships.</param>
    /// <param name="areLogs">Whether they are logarithms.</param>
    /// <param name="fuzzifier">Above 1.</param>
    /// <param name="least">Gets each row's least distance.</param>
    /// <param name="totals">Gets the reciprocal of each row's highest membership.</param>
    public static void FromDistances(Span<double> values, bool areLogs, double fuzzifier, Span<double> least, Span<double> totals)
    {
        int rows = least.Length;
        TensorPrimitives.MinNumber(values, 1e300, values);
        if (!areLogs)
            TensorPrimitives.Add(values, 1e-300, values);
        values[..rows].CopyTo(least);
        for (int at = rows; at < values.Length; at += rows)
            TensorPrimitives.Min(values.Slice(at, rows), least, least);
        for (int at = 0; at < values.Length; at += rows)
        {
            if (areLogs)
                TensorPrimitives.Subtract(least, values.Slice(at, rows), values.Slice(at, rows));
            else
                TensorPrimitives.Divide(least, values.Slice(at, rows), values.Slice(at, rows));
        }
        if (areLogs)
            Exponentiate(values, 1 / (fuzzifier - 1), values);
        else
            Raise(values, 1 / (fuzzifier - 1), values);
        values[..rows].CopyTo(totals);
        for (int at = rows; at < values.Length; at += rows)
            TensorPrimitives.Add(values.Slice(at, rows), totals, totals);
        for (int at = 0; at < values.Length; at += rows)
            TensorPrimitives.Divide(values.Slice(at, rows), totals, values.Slice(at, rows));
    }

    /// <summary>The usual fuzzifier of 2 needs no logarithm.</summary>
    public static void Raise(ReadOnlySpan<double> values, double power, Span<double> results)
    {
        if (power == 1)
        {
            values.CopyTo(results);
        }
        else if (power == 2)
        {
            TensorPrimitives.Multiply(values, values, results);
        }
        else
        {
            TensorPrimitives.Log(values, results);
            Exponentiate(results, power, results);
        }
    }

    /// <summary>Stops short of subnormal results, which are slow, and of zero, which would leave a cluster with no weight.</summary>
    private static void Exponentiate(ReadOnlySpan<double> logs, double power, Span<double> results)
    {
        TensorPrimitives.Multiply(logs, power, results);
        TensorPrimitives.Max(results, -300, results);
        TensorPrimitives.Exp(results, results);
    }
}
