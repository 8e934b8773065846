namespace FastCluster.Tests.Support;

/// <summary>Each metric as its textbook formula has it.</summary>
internal static class PlainMetric
{
    public const double EarthRadius = 6_371_008.8;

    /// <summary>Over the columns that both rows have, scaled up to all. NaN where there is no distance.</summary>
    public static double Distance(this Metric metric, double[] first, double[] second)
    {
        (int shared, double squares, double sum, double most, double product, double left, double right) = (0, 0, 0, 0, 0, 0, 0);
        for (int column = 0; column < first.Length; column++)
        {
            double a = first[column], b = second[column], difference = Math.Abs(a - b);
            if (double.IsNaN(difference))
                continue;
            (shared, squares, sum, most) = (shared + 1, squares + difference * difference, sum + difference, Math.Max(most, difference));
            (product, left, right) = (product + a * b, left + a * a, right + b * b);
        }
        double Scaled(double total) => shared == first.Length ? total : total * first.Length / shared;
        return metric switch
        {
            _ when shared == 0 => double.NaN,
            Metric.Euclidean => Math.Sqrt(Scaled(squares)),
            Metric.Manhattan => Scaled(sum),
            Metric.Chebyshev => most,
            Metric.Cosine => Math.Max(1 - product / Math.Sqrt(left * right), 0),
            Metric.Haversine => EarthRadius * Angle(Math.PI / 180),
            _ => Angle(1),
        };

        double Angle(double unit)
        {
            double north = Math.Sin((first[0] - second[0]) * unit / 2), east = Math.Sin((first[1] - second[1]) * unit / 2);
            return 2 * Math.Asin(Math.Min(Math.Sqrt(north * north + Math.Cos(first[0] * unit) * Math.Cos(second[0] * unit) * east * east), 1));
        }
    }

    /// <summary>Rows that suit the metric. Places gather at the poles and on the 180th meridian as well as elsewhere.</summary>
    public static double[][] DrawRows(this Metric metric, Random random, int rows)
    {
        if (metric is not (Metric.Haversine or Metric.HaversineRadians))
        {
            int columns = random.Pick(1, 2, 2, 3, 3, 3, 5, 20);
            return metric == Metric.Cosine ? random.Blobs(rows, columns + 1, 4, random.Pick(2, 20)) : random.Awkward(rows, columns);
        }

        double spread = random.Pick(1e-4, 0.01, 1, 40), west = random.Pick(-180, -180, 0);
        double[][] all = [[90, 0], [-90, 33], [random.Next(-80, 80), 180], [0, 0], [random.Next(-89, 89), random.Next(360)], [89.9, 5]];
        double[][] sites = [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => random.Pick(all))];
        double[] Near(double[] site)
        {
            double latitude = site[0] + spread * random.Normal();
            latitude = Math.Abs(latitude) > 90 ? Math.CopySign(Math.Max(180 - Math.Abs(latitude), 0), latitude) : latitude;
            double longitude = Math.Abs(site[0]) == 90 ? 360 * random.NextDouble() : site[1] + spread * random.Normal();
            return [latitude, ((longitude - west) % 360 + 360) % 360 + west];
        }
        double[][] places = [.. Enumerable.Range(0, rows).Select(row => row % 50 == 7 ? sites[0] : Near(random.Pick(sites)))];
        return metric == Metric.Haversine ? places : places.Map(double.DegreesToRadians);
    }

    /// <summary>
    /// The distance between some row and one of its nearest. Under a norm that is a tie; an angle's formula rounds in its own way, so
    /// there it is a hair to one side.
    /// </summary>
    public static double DrawRadius(this Metric metric, Random random, double[][] rows)
    {
        double[] from = random.Pick(rows);
        double least = metric switch { Metric.Cosine => 1e-7, Metric.Haversine => 0.1, Metric.HaversineRadians => 2e-8, _ => 0 };
        double[] distances = [.. rows.Select(row => metric.Distance(from, row)).Where(distance => distance > least).Order()];
        double radius = distances is [] ? 1 : distances[Math.Min(distances.Length - 1, random.Pick(0, 2, 5, 20, 200))];
        return metric is Metric.Manhattan or Metric.Chebyshev ? radius : radius * random.Pick(1 - 1e-6, 1 + 1e-6);
    }
}
