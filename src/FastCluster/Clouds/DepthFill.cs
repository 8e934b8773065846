using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster.Clouds;

/// <summary>
/// Gives invalid pixels a depth along their rays, from the nearest valid pixel in each of eight directions. Depths are copied and
/// never averaged. Where all eight lie on one surface the pixel fills a hole in it, and is clustered. Any other pixel is deferred, and then
/// takes the one with the most support, so it can never join an object to what lies behind it.
/// </summary>
internal ref struct DepthFill<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Directions = 8, MaxSteps = 24;

    /// <summary>A valid pixel this many steps away supports an invalid one by itself; farther ones only in opposite pairs.</summary>
    private const int NearSteps = 4;

    /// <summary>A label found on two opposite sides most likely runs through the pixel, so the pair counts this much more.</summary>
    private const double PairWeight = 8;

    /// <summary>Pixels beside a hole lose neighbours to it, so their being noise says little.</summary>
    private const double NoiseWeight = 0.25;

    private readonly Columns<T> source, points;
    private readonly DepthCamera camera;
    private readonly double epsilon;
    private readonly Buffer<bool> isDeferred, excluded;
    private readonly Buffer<int> filledInRow;
    private Span<int> labels;

    /// <summary>Fills the holes in <paramref name="points"/>, which starts as a copy of the input's. Excluded pixels stay blank.</summary>
    public DepthFill(scoped in FitInput<T> input, Columns<T> points, double epsilon, Scheduler scheduler)
    {
        (source, this.points, camera, this.epsilon, excluded) = (input.Points, points, input.Source.Camera!, epsilon, input.Excluded);
        isDeferred = scheduler.Scratch.Rent(source.Rows, false);
        filledInRow = scheduler.Scratch.Rent(camera.Height, 0);
        scheduler.For(camera.Height, 4, this, static (ref self, chunk) => self.FillHoles(chunk));
    }

    /// <summary>Opposite directions are neighbours here.</summary>
    private static ReadOnlySpan<sbyte> Steps => [1, 0, -1, 0, 0, 1, 0, -1, 1, 1, -1, -1, 1, -1, -1, 1];

    /// <summary>Places and labels the deferred pixels, and returns the number of all that were filled.</summary>
    public readonly int Attach(Span<int> labels, Scheduler scheduler)
    {
        var job = this with { labels = labels };
        scheduler.For(source.Rows, 4 * camera.Width, job, static (ref self, chunk) => self.Attach(chunk));
        return TensorPrimitives.Sum<int>(filledInRow);
    }

    private readonly void FillHoles(Chunk chunk)
    {
        Span<(int Pixel, double Weight)> donors = stackalloc (int, double)[Directions];
        for (int pixel = chunk.Start * camera.Width; pixel < chunk.End * camera.Width; pixel++)
        {
            bool isBlank = T.IsNaN(source[pixel, 2]) && T.IsNaN(source[pixel, 0]) && T.IsNaN(source[pixel, 1]);
            if (!isBlank || !excluded.IsEmpty && excluded[pixel] || !FindDonors(pixel, donors))
                continue;
            filledInRow[pixel / camera.Width]++;
            var nearest = donors[0];
            foreach (var donor in donors)
                nearest = donor.Weight > nearest.Weight ? donor : nearest;
            foreach (var donor in donors)
            {
                isDeferred[pixel] |=
                    donor.Weight == 0 || double.CreateTruncating(T.Abs(source[donor.Pixel, 2] - source[nearest.Pixel, 2])) > epsilon / 2;
            }

            if (!isDeferred[pixel])
                Place(pixel, nearest.Pixel);
        }
    }

    private readonly void Attach(Chunk chunk)
    {
        Span<(int Pixel, double Weight)> donors = stackalloc (int, double)[Directions];
        for (int pixel = chunk.Start; pixel < chunk.End; pixel++)
        {
            if (!isDeferred[pixel] || !FindDonors(pixel, donors))
                continue;
            (int Pixel, double Support) best = default;
            foreach (var donor in donors)
            {
                if (donor.Weight > 0 && SupportFor(labels[donor.Pixel], donors) + donor.Weight / 1000 is var support && support > best.Support)
                    best = (donor.Pixel, support);
            }
            Place(pixel, best.Pixel);
            labels[pixel] = labels[best.Pixel];
        }
    }

    private readonly double SupportFor(int label, ReadOnlySpan<(int Pixel, double Weight)> donors)
    {
        double singly = 0,
            inPairs = 0;
        for (int direction = 0; direction < Directions; direction += 2)
        {
            var (one, opposite) = (donors[direction], donors[direction + 1]);
            bool hasOne = one.Weight > 0 && labels[one.Pixel] == label,
                hasOpposite = opposite.Weight > 0 && labels[opposite.Pixel] == label;
            singly += (hasOne ? one.Weight : 0) + (hasOpposite ? opposite.Weight : 0);
            if (hasOne && hasOpposite)
                inPairs += 1 / Math.Pow((1 / Math.Sqrt(one.Weight) + 1 / Math.Sqrt(opposite.Weight)) / 2, 2);
        }
        return label == -1 ? NoiseWeight * singly : singly + PairWeight * inPairs;
    }

    /// <summary>
    /// Finds the nearest valid pixel in each direction, weighted by its inverse squared distance or by 0 if there is none. Returns whether they
    /// are near enough, or opposite, to fill from.
    /// </summary>
    private readonly bool FindDonors(int origin, Span<(int Pixel, double Weight)> donors)
    {
        ReadOnlySpan<T> depths = source[2];
        var (y, x) = Math.DivRem(origin, camera.Width);
        bool isSupported = false;
        for (int direction = 0; direction < Directions; direction++)
        {
            (int across, int down) = (Steps[2 * direction], Steps[2 * direction + 1]);
            int room = Math.Min(Room(x, across, camera.Width), Room(y, down, camera.Height));
            int stride = down * camera.Width + across, pixel = origin + stride, steps = 1;
            for (; steps <= room && T.IsNaN(depths[pixel]); steps++)
                pixel += stride;
            donors[direction] = (pixel, steps <= room ? 1.0 / (steps * steps * (across * across + down * down)) : 0);
            isSupported |= steps <= Math.Min(room, NearSteps) || direction % 2 == 1 && donors[direction].Weight * donors[direction - 1].Weight > 0;
        }
        return isSupported;

        static int Room(int at, int step, int length) => Math.Min(step > 0 ? length - 1 - at : step < 0 ? at : MaxSteps, MaxSteps);
    }

    /// <summary>Any further columns, such as colour, are the donor's.</summary>
    private readonly void Place(int pixel, int donor)
    {
        for (int column = 2; column < points.Count; column++)
            points[pixel, column] = source[donor, column];
        points[pixel, 0] = T.CreateTruncating(camera.RayX(pixel)) * points[pixel, 2];
        points[pixel, 1] = T.CreateTruncating(camera.RayY(pixel)) * points[pixel, 2];
    }
}
