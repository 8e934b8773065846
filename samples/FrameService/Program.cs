// Clusters and tracks posted depth frames, and predicts posted rows, on loopback only. docs/embedding.md shows how to call it.
using System.Net;
using System.Text.Json;
using System.Text.Json.Serialization;
using FastCluster;
using FastCluster.IO;
using FrameService;

var builder = WebApplication.CreateSlimBuilder(args);
var settings = builder.Configuration;
builder.WebHost.ConfigureKestrel(server =>
{
    server.Listen(IPAddress.Loopback, settings.GetValue("port", 5080));
    server.Limits.MaxRequestBodySize = Frame.MaxBytes;
});
builder.Services.ConfigureHttpJsonOptions(json =>
{
    json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict;
    json.SerializerOptions.Converters.Add(new JsonStringEnumConverter<TrackEventKind>(JsonNamingPolicy.CamelCase));
});
var app = builder.Build();
using var pool = new WorkspacePool(settings.GetValue("workspaces", Environment.ProcessorCount), settings.GetValue("queue", 32));
using var cameras = new Cameras();
using var requests = new SemaphoreSlim(settings.GetValue("requests", 128));
var model = settings["model"] is { } path ? ModelFile.Load(path) : null;

// Each open request holds a frame's memory, so their number is bounded too.
app.Use(async (context, next) =>
{
    bool isAdmitted = requests.Wait(0, context.RequestAborted);
    try
    {
        await (isAdmitted ? next(context) : throw new BadHttpRequestException("Too many requests are open.", StatusCodes.Status429TooManyRequests));
    }
    catch (Exception failure) when (failure is InvalidInputException or ArgumentException or BadHttpRequestException)
    {
        int status = (failure as BadHttpRequestException)?.StatusCode ?? StatusCodes.Status400BadRequest;
        if (status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
            context.Response.Headers.RetryAfter = "1";
        await Results.Problem(failure.Message, statusCode: status).ExecuteAsync(context);
    }
    finally
    {
        if (isAdmitted)
            requests.Release();
    }
});

// The body is 16-bit depths in millimetres, and the answer 32-bit labels, both little-endian and row after row.
app.MapPost("/frames", async (HttpContext http, [AsParameters] FrameOptions options) =>
{
    using var frame = await Frame.ReadAsync(http, options);
    int clusters = await pool.RunAsync(workspace => frame.Cluster(workspace, http.RequestAborted), http.RequestAborted);
    http.Response.Headers["Clusters"] = $"{clusters}";
    await http.Response.Body.WriteAsync(frame.LabelBytes, http.RequestAborted);
});

// The same body. The answer is JSON: the camera's objects with their ids and boxes, and what happened to them.
app.MapPost("/cameras/{name}/frames", async (HttpContext http, string name, [AsParameters] FrameOptions options) =>
{
    using var frame = await Frame.ReadAsync(http, options);
    return await pool.RunAsync(workspace => frame.Track(cameras.TrackerOf(name), workspace, http.RequestAborted), http.RequestAborted);
});

// The body is a JSON array of rows, with null for a missing value.
app.MapPost("/predict", (List<double?[]?> rows) =>
    model is null
        ? Results.Problem("Start the service with --model FILE.", statusCode: 404)
        : Results.Json(rows.ConvertAll(row => model.Predict(Array.ConvertAll(row ?? [], value => value ?? double.NaN))))
);

app.Run();
