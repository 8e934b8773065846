using FastCluster.Tests.Support;

namespace FastCluster.Tests.Mixtures;

/// <summary>EM for incomplete rows as Ghahramani and Jordan (1994) write it, with whole matrices and their inverses.</summary>
internal sealed record PlainMixture(double[] Priors, double[][] Means, double[][][] Covariances, CovarianceKind Kind)
{
    private int Size => Means[0].Length;

    /// <summary>As <see cref="MixtureModel.Covariances"/> has them.</summary>
    public double[] FlatCovariances =>
        [
            .. Covariances.SelectMany(matrix =>
                matrix.SelectMany((line, row) => Kind is CovarianceKind.Full or CovarianceKind.Tied ? line : [line[row]])
            ),
        ];

    public MixtureModel ToModel() => MixtureModel.Create(Means.ToDataset(), Priors, FlatCovariances, Kind);

    public (double[] Shares, double LogDensity) Posterior(double[] row)
    {
        double[] logs = [.. Priors.Select((prior, component) => Math.Log(prior) + Given(row, component).LogDensity)];
        double total = logs.Max() + Math.Log(logs.Sum(log => Math.Exp(log - logs.Max())));
        return ([.. logs.Select(log => Math.Exp(log - total))], total);
    }

    public double[] Expected(double[] row)
    {
        var parts = Posterior(row).Shares.Select((share, component) => (share, Given(row, component).Filled)).ToList();
        return [.. row.Select((_, column) => parts.Sum(part => part.share * part.Filled[column]))];
    }

    public PlainMixture Step(double[][] rows, double[] weights, double added)
    {
        double[][] shares = [.. rows.Select((row, at) => Array.ConvertAll(Posterior(row).Shares, share => share * weights[at]))];
        var components = Priors.Select((_, component) =>
        {
            var given = rows.Select((row, at) => (Share: shares[at][component], Row: Given(row, component))).ToList();
            double total = given.Sum(one => one.Share);
            double[] mean = [.. Enumerable.Range(0, Size).Select(column => given.Sum(one => one.Share * one.Row.Filled[column]) / total)];
            double Product(int a, int b) =>
                given.Sum(one => one.Share * ((one.Row.Filled[a] - mean[a]) * (one.Row.Filled[b] - mean[b]) + one.Row.Spread[a][b])) / total;
            return (Prior: total / weights.Sum(), Mean: mean, Covariance: Sample.Rows(Size, Size, Product));
        }).ToList();

        double Constrained(double[][] own, int a, int b) =>
            (a == b ? added : 0) + Kind switch
            {
                CovarianceKind.Full => own[a][b],
                CovarianceKind.Tied => components.Sum(other => other.Prior * other.Covariance[a][b]),
                _ when a != b => 0,
                CovarianceKind.Diagonal => own[a][a],
                _ => own.Select((line, at) => line[at]).Average(),
            };
        return new(
            [.. components.Select(own => own.Prior)],
            [.. components.Select(own => own.Mean)],
            [.. components.Select(own => Sample.Rows(Size, Size, (a, b) => Constrained(own.Covariance, a, b)))],
            Kind
        );
    }

    private (double LogDensity, double[] Filled, double[][] Spread) Given(double[] row, int component)
    {
        var (mean, covariance) = (Means[component], Covariances[component]);
        int[] known = [.. Enumerable.Range(0, Size).Where(column => !double.IsNaN(row[column]))];
        double[] Known(double[] line) => Array.ConvertAll(known, column => line[column]);
        var (inverse, determinant) = PlainAlgebra.Invert(Array.ConvertAll(known, column => Known(covariance[column])));
        double[] offsets = Array.ConvertAll(known, column => row[column] - mean[column]);
        double[][] slopes = Array.ConvertAll(covariance, line => PlainAlgebra.Times(inverse, Known(line)));
        return (
            -(known.Length * Math.Log(2 * Math.PI) + Math.Log(determinant) + PlainAlgebra.Dot(offsets, PlainAlgebra.Times(inverse, offsets))) / 2,
            [.. slopes.Select((slope, column) => mean[column] + PlainAlgebra.Dot(slope, offsets))],
            Sample.Rows(Size, Size, (a, b) => covariance[a][b] - PlainAlgebra.Dot(slopes[a], Known(covariance[b])))
        );
    }
}
