using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>
/// The order of a scan or a recording, in which each row lies close to the one before. There the adjacent rows say more about a gap
/// than any donor. Blank rows are passed over, so that they affect no other.
/// </summary>
internal readonly struct RowOrder<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A column is smooth if a step to the next row is at most this share of a step to the one <see cref="FarSteps"/> on.</summary>
    private const double MaxStepShare = 0.4;
    private const int FarSteps = 16, SamplePairs = 2048, MinPairs = 32;

    /// <summary>How far a gap looks each way for a value.</summary>
    private const int MaxSteps = 8;

    /// <summary>In radii for each step. Rows farther apart are on two sides of a jump, such as the end of a scan line.</summary>
    private const double MaxPace = 2;
    private const int Grain = 4096;

    private readonly Columns<T> points;
    private readonly MissingMask mask;
    private readonly Buffer<int> rows, smoothColumns;
    private readonly double squaredRadius;

    public RowOrder(Columns<T> points, MissingMask mask, int orderedRows, double squaredRadius, Scheduler scheduler)
    {
        (this.points, this.mask, this.squaredRadius) = (points, mask, squaredRadius);
        rows = RowSelection.Lacking(mask, orderedRows, 0, points.Count - 1, scheduler);
        var smooth = scheduler.Scratch.Rent<int>(points.Count);
        int count = 0;
        for (int column = 0; column < points.Count; column++)
        {
            if (IsSmooth(column))
                smooth[count++] = column;
        }
        // A few smooth columns among many are only what a table was sorted by.
        smoothColumns = smooth.Slice(0, 2 * count >= points.Count ? count : 0);
    }

    public bool IsFound => !smoothColumns.IsEmpty;

    /// <summary>The row itself votes too, since a cluster may be only a few rows long.</summary>
    private static ReadOnlySpan<int> Voters => [0, -1, 1, -2, 2];

    /// <summary>A copy of the points, with those gaps filled that the adjacent rows can speak for.</summary>
    public Columns<T> Fill(Scheduler scheduler)
    {
        var filled = scheduler.Copy(points);
        scheduler.For(rows.Length, Math.Max(16, Grain / points.Count), (Self: this, Target: filled), static (ref job, chunk) =>
        {
            for (int at = chunk.Start; at < chunk.End; at++)
            {
                if (job.Self.mask.MissingIn(job.Self.rows[at]) > 0)
                    job.Self.FillRow(at, job.Target);
            }
        });
        return filled;
    }

    /// <summary>Gives every incomplete row the support that the rows around it lend to its label.</summary>
    public void MeasureConfidence(ReadOnlySpan<int> labels, Span<float> confidence)
    {
        Span<int> ballots = stackalloc int[Voters.Length];
        for (int at = 0; at < rows.Length; at++)
        {
            if (mask.MissingIn(rows[at]) == 0)
                continue;
            int count = 0;
            foreach (int steps in Voters)
            {
                if ((uint)(at + steps) < (uint)rows.Length && double.IsFinite(Mismatch(at, at + steps)))
                    ballots[count++] = labels[rows[at + steps]];
            }
            confidence[rows[at]] = new WeightedVote(ballots[..count], exact: 0).Share(labels[rows[at]], minPoints: 0);
        }
    }

    /// <summary>Of slopes that agree in sign, the gentlest (Roe 1986). It is flat at a jump, so no value lands between two surfaces.</summary>
    private static double LimitedSlope(double before, double across, double after) =>
        before > 0 && across > 0 && after > 0 ? Math.Min(across, Math.Min(before, after))
        : before < 0 && across < 0 && after < 0 ? Math.Max(across, Math.Max(before, after))
        : 0;

    private double ValueAt(int at, int column) => double.CreateTruncating(points[rows[at], column]);

    /// <summary>Steps are averaged by their square roots, so that rare jumps do not decide.</summary>
    private bool IsSmooth(int column)
    {
        double near = 0, far = 0;
        int pairs = 0;
        for (int at = 0; at < rows.Length - FarSteps; at += 1 + rows.Length / SamplePairs)
        {
            double nearStep = Math.Abs(ValueAt(at + 1, column) - ValueAt(at, column)),
                farStep = Math.Abs(ValueAt(at + FarSteps, column) - ValueAt(at, column));
            if (!double.IsFinite(nearStep + farStep))
                continue;
            near += Math.Sqrt(nearStep);
            far += Math.Sqrt(farStep);
            pairs++;
        }
        return pairs >= MinPairs && near < Math.Sqrt(MaxStepShare) * far;
    }

    /// <summary>Each gap continues the column from whichever side the row resembles more.</summary>
    private void FillRow(int at, Columns<T> target)
    {
        Span<double> mismatches = stackalloc double[2 * MaxSteps + 1];
        mismatches.Fill(double.NaN);
        foreach (int column in smoothColumns)
        {
            if (!T.IsNaN(points[rows[at], column]))
                continue;
            int before = NextKnown(at, -1, column), after = NextKnown(at, 1, column);
            double fromBefore = CachedMismatch(at, before, mismatches), fromAfter = CachedMismatch(at, after, mismatches);
            if (!double.IsFinite(Math.Min(fromBefore, fromAfter)))
                continue;
            int anchor = fromBefore <= fromAfter ? before : after;
            double slope = LimitedSlope(
                Slope(NextKnown(before, -1, column), before, column),
                Slope(before, after, column),
                Slope(after, NextKnown(after, 1, column), column)
            );
            target[rows[at], column] = T.CreateTruncating(ValueAt(anchor, column) + slope * (at - anchor));
        }
    }

    /// <summary>The nearest position in a direction whose row has the column; −1 if there is none, or no position to start from.</summary>
    private int NextKnown(int from, int direction, int column)
    {
        for (int steps = 1, at = from + direction; from >= 0 && steps <= MaxSteps && (uint)at < (uint)rows.Length; steps++, at += direction)
        {
            if (!T.IsNaN(points[rows[at], column]))
                return at;
        }
        return -1;
    }

    private double Slope(int from, int to, int column) => from < 0 || to < 0 ? 0 : (ValueAt(to, column) - ValueAt(from, column)) / (to - from);

    private double CachedMismatch(int at, int other, Span<double> mismatches)
    {
        if (other < 0)
            return double.PositiveInfinity;
        ref double mismatch = ref mismatches[MaxSteps + other - at];
        return double.IsNaN(mismatch) ? mismatch = Mismatch(at, other) : mismatch;
    }

    /// <summary>The mean squared difference of two rows, or infinity across a jump. Rows that share no column are a radius a step apart.</summary>
    private double Mismatch(int at, int other)
    {
        double sum = 0, atOneRadiusAStep = squaredRadius * (other - at) * (other - at);
        int shared = 0;
        foreach (int column in smoothColumns)
        {
            double difference = ValueAt(at, column) - ValueAt(other, column);
            if (double.IsNaN(difference))
                continue;
            sum += difference * difference;
            shared++;
        }
        return sum > MaxPace * MaxPace * atOneRadiusAStep ? double.PositiveInfinity
            : shared > 0 ? sum / shared
            : atOneRadiusAStep / smoothColumns.Length;
    }
}
