#if DEBUG
using FastCluster.Data;

namespace FastCluster.Tests.Exactness;

public class AssertionTests
{
    [Fact]
    public void The_engine_under_test_has_its_assertions()
    {
        var arena = new PinnedArena();
        var table = arena.RentPacked<float>(4, 4);
        Assert.Contains("its own memory", Assert.ThrowsAny<Exception>(() => table.TransposeTo(table)).Message);
        GC.KeepAlive(arena);
    }
}
#endif
