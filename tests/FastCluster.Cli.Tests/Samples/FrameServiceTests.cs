using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using FastCluster.Cli.Tests.Support;
using FastCluster.IO;
using FastCluster.Tests.Support;

namespace FastCluster.Cli.Tests.Samples;

public sealed class FrameServiceTests : CliTest
{
    private const string Frames = "frames?width=160&height=120&fx=200&fy=200&cx=79.5&cy=59.5&eps=0.03";

    [Fact]
    public Task The_service_clusters_frames_tracks_objects_predicts_rows_and_refuses_bad_requests()
    {
        var fit = new KMeans(2).Fit(Dataset.FromRows<double>([0, 0, 9, 9], 2));
        ModelFile.Save(fit.Model, At("model.fcm"));
        return WithService(["--model", At("model.fcm")], async client =>
        {
            var expected = new Dbscan(0.03, 4).Fit(Dataset.FromDepth<ushort>(Scene.Depth(), Scene.Camera));
            foreach (var answer in await Task.WhenAll(Enumerable.Range(0, 12).Select(_ => Post(client, Bytes.Little(Scene.Depth())))))
                Assert.Equal(expected.Labels.ToArray(), MemoryMarshal.Cast<byte, int>(await answer.Content.ReadAsByteArrayAsync()).ToArray());

            foreach (var (camera, age) in new[] { ("door", 0), ("door", 1), ("hall", 0) })
            {
                var answer = await client.PostAsync($"cameras/{camera}/{Frames}", new ByteArrayContent(Bytes.Little(Scene.Depth())));
                var objects = JsonNode.Parse(await answer.Content.ReadAsStringAsync())!["objects"]!.AsArray();
                Assert.Equal(
                    expected.Geometry.Select((cluster, id) => (id, age, cluster.Box!.Value.Length)),
                    objects.Select(found => ((int)found!["id"]!, (int)found["age"]!, (double)found["box"]!["length"]!))
                );
            }

            var predicted = await client.PostAsJsonAsync("predict", new double?[][] { [8, null], [null, 1] });
            Assert.Equal($"[{fit.Labels[1]},{fit.Labels[0]}]", await predicted.Content.ReadAsStringAsync());
            Assert.Contains("The frame has 5 pixels", await (await Post(client, new byte[10])).Content.ReadAsStringAsync());
            Assert.Equal(HttpStatusCode.RequestEntityTooLarge, (await Post(client, new byte[5 << 20])).StatusCode);
        });
    }

    [Fact]
    public Task Paused_uploads_hold_no_workspace_and_overload_is_refused() =>
        WithService(["--workspaces", "1", "--queue", "0", "--requests", "4"], async client =>
        {
            // The server asks for the body once the request has been admitted.
            async Task<TcpClient> Pause()
            {
                var upload = new TcpClient(client.BaseAddress!.Host, client.BaseAddress.Port);
                string head = $"POST /{Frames} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 38400\r\nExpect: 100-continue\r\n\r\n";
                await upload.GetStream().WriteAsync(Encoding.ASCII.GetBytes(head));
                Assert.Equal("HTTP/1.1 100 Continue", await new StreamReader(upload.GetStream()).ReadLineAsync());
                await upload.GetStream().WriteAsync(new byte[20_000]);
                return upload;
            }

            // Of several large frames at once, one has the workspace and the others find no queue.
            var random = new Random(1);
            byte[] large = Bytes.Little([.. Enumerable.Range(0, 1 << 20).Select(_ => (ushort)random.Next(500, 4000))]);
            string query = "frames?width=1024&height=1024&fx=900&fy=900&cx=512&cy=512&eps=0.02";
            var answers = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => client.PostAsync(query, new ByteArrayContent(large))));
            Assert.Equal([HttpStatusCode.OK, HttpStatusCode.ServiceUnavailable], answers.Select(answer => answer.StatusCode).Distinct().Order());

            using TcpClient first = await Pause(), second = await Pause();
            Assert.Equal(HttpStatusCode.OK, (await Post(client, Bytes.Little(Scene.Depth()))).StatusCode);
            using TcpClient third = await Pause(), fourth = await Pause();
            Assert.Equal(HttpStatusCode.TooManyRequests, (await Post(client, Bytes.Little(Scene.Depth()))).StatusCode);
        });

    private static Task<HttpResponseMessage> Post(HttpClient client, byte[] body) => client.PostAsync(Frames, new ByteArrayContent(body));

    private static async Task WithService(string[] options, Func<HttpClient, Task> use)
    {
        string program = Path.Join(
            Repository,
            "samples/FrameService",
            Path.GetRelativePath(Path.Join(Repository, "tests/FastCluster.Cli.Tests"), AppContext.BaseDirectory),
            "FrameService.dll"
        );
        using var service = Process.Start(
            new ProcessStartInfo("dotnet", [program, "--port", "0", .. options, "--Logging:LogLevel:Microsoft.AspNetCore=None"])
            {
                RedirectStandardOutput = true,
            }
        )!;
        try
        {
            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false })
            {
                BaseAddress = await AddressOf(service),
                DefaultRequestHeaders = { ExpectContinue = true },
            };
            await use(client);
        }
        finally
        {
            service.Kill();
        }
    }

    private static async Task<Uri> AddressOf(Process service)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while (await service.StandardOutput.ReadLineAsync(patience.Token) is { } line)
        {
            if (Regex.Match(line, @"http://127\.0\.0\.1:\d+") is { Success: true } address)
                return new Uri(address.Value);
        }
        throw new InvalidOperationException("The service ended before it listened.");
    }
}
