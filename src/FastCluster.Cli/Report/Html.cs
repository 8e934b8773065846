using System.Net;
using FastCluster.Cli.Display;

namespace FastCluster.Cli.Report;

internal static class Html
{
    public static string Escaped(string text) => WebUtility.HtmlEncode(Terminal.Printable(text));

    public static string Section(string id, string title, string caption, string body) =>
        $"<section class=\"{id}\"><h2>{title}</h2><p>{caption}</p>{body}</section>\n";

    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
