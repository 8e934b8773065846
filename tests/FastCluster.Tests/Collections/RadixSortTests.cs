using FastCluster.Collections;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Collections;

public class RadixSortTests
{
    [Fact]
    public void It_equals_a_stable_sort_by_the_key() => Sample.ForSeeds(40, random =>
        {
            const int RowBits = 20;
            int bits = random.Pick(1, 7, 23, 44),
                skew = random.Pick(1, 8);
            ulong[] items =
            [
                .. Enumerable
                    .Range(0, random.Pick(1, 50, 5000, 70_000))
                    .Select(_ => (ulong)(Math.Pow(random.NextDouble(), skew) * (1L << bits)) << RowBits | (uint)random.Next(1 << RowBits)),
            ];
            using var workspace = new Workspace(random.Pick(Sample.ThreadCounts));
            using var lease = Workspace.Enter(workspace, null, null, default);
            var sorted = lease.Scheduler.Scratch.Copy<ulong>(items);
            RadixSort.Sort(sorted, lease.Scheduler.Scratch.Rent<ulong>(items.Length), RowBits, bits, lease.Scheduler);
            Assert.Equal(items.OrderBy(item => item >> RowBits).ToArray(), sorted.Span.ToArray());
        });
}
