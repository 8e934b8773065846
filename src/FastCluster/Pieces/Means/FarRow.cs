namespace FastCluster.Pieces;

/// <summary>A candidate for relocating an empty cluster, with its squared distance from its own centre.</summary>
internal sealed record FarRow(double Distance, double Weight, int Label, double[] Values)
{
    public static FarRow[] ReadAll(Mailbox mail) => [.. Enumerable.Range(0, mail.Get<int>()).Select(_ => Read(mail))];

    public static void WriteAll(FarRow[] rows, Mailbox mail)
    {
        mail.Put(rows.Length);
        foreach (var row in rows)
        {
            mail.Put(row.Distance);
            mail.Put(row.Weight);
            mail.Put(row.Label);
            mail.PutList(row.Values);
        }
    }

    private static FarRow Read(Mailbox mail) => new(mail.Get<double>(), mail.Get<double>(), mail.Get<int>(), mail.GetArray<double>());
}
