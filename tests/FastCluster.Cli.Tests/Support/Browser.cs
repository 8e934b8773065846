using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace FastCluster.Cli.Tests.Support;

/// <summary>Headless Chromium, where it is installed.</summary>
internal static class Browser
{
    public static string? Program { get; } =
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Join(folder, "chromium")).FirstOrDefault(File.Exists);

    /// <summary>Loads a page, then evaluates a script in it. Any error that the page's own script raised fails the test.</summary>
    public static JsonNode Evaluate(string page, string expression)
    {
        const string Watch = "<script>const errors = []; onerror = message => errors.push(message);</script>";
        string probe = $"<script>document.title = encodeURIComponent(JSON.stringify({{ errors, value: {expression} }}));</script>";
        string probed = Path.ChangeExtension(page, "probed.html");
        File.WriteAllText(probed, File.ReadAllText(page).Replace("<head>", $"<head>{Watch}").Replace("</body>", $"{probe}</body>"));

        string[] arguments =
        [
            "--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-component-update",
            "--window-size=1300,1000", "--host-resolver-rules=MAP * ~NOTFOUND", $"--user-data-dir={page}.profile",
            "--dump-dom", new Uri(probed).AbsoluteUri,
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ];
        using var browser = Process.Start(new ProcessStartInfo(Program!, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        var (shown, said) = (browser.StandardOutput.ReadToEndAsync(), browser.StandardError.ReadToEndAsync());
        if (!browser.WaitForExit(TimeSpan.FromMinutes(2)))
            browser.Kill(entireProcessTree: true);

        var title = Regex.Match(shown.Result, "<title>(%7B.*)</title>");
        Assert.True(title.Success, said.Result);
        var answer = JsonNode.Parse(Uri.UnescapeDataString(title.Groups[1].Value))!;
        Assert.Equal("[]", answer["errors"]!.ToJsonString());
        return answer["value"]!;
    }
}

internal sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() => Skip = Browser.Program is null ? "chromium is not installed." : null;
}
