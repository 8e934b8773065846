using FastCluster.Collections;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Collections;

public class UnionFindTests
{
    [Fact]
    public void Concurrent_unions_leave_each_set_under_its_lowest_member() => Sample.ForSeeds(10, random =>
        {
            const int Count = 50_000,
                Sets = 7;
            int[] parents = [.. Enumerable.Range(0, Count)],
                order = [.. parents],
                links = parents[Sets..];
            random.Shuffle(order);
            random.Shuffle(links);
            Parallel.ForEach(links, element => new UnionFind(parents, order).Union(element, element - Sets));
            int[] lowest = [.. Enumerable.Range(0, Count).GroupBy(element => element % Sets).Select(set => set.MinBy(element => order[element]))];
            Assert.All(Enumerable.Range(0, Count), element => Assert.Equal(lowest[element % Sets], new UnionFind(parents, order).Find(element)));
        });
}
