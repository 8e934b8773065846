using FastCluster;
using Microsoft.Extensions.Caching.Memory;

namespace FrameService;

/// <summary>A tracker for each camera. One that has been silent for long is forgotten, and its ids start again.</summary>
internal sealed class Cameras : IDisposable
{
    private const int MostCameras = 1000;

    private static readonly TimeSpan Silence = TimeSpan.FromMinutes(10);

    private readonly MemoryCache trackers = new(new MemoryCacheOptions());

    public Tracker TrackerOf(string name)
    {
        lock (trackers)
        {
            return trackers.Get<Tracker>(name)
                ?? (trackers.Count < MostCameras
                    ? trackers.Set(name, new Tracker(), new MemoryCacheEntryOptions { SlidingExpiration = Silence })
                    : throw new BadHttpRequestException("There are too many cameras.", StatusCodes.Status429TooManyRequests));
        }
    }

    public void Dispose() => trackers.Dispose();
}
