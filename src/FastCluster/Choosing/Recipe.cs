using System.Globalization;
using FastCluster.Data;
using FastCluster.Fitting;

namespace FastCluster.Choosing;

/// <summary>A clusterer, together with the tool's command and options that make the same one.</summary>
internal sealed record Recipe(string Command, Clusterer Clusterer, string Options = "")
{
    public static Recipe Hdbscan => new("hdbscan", new Hdbscan());

    public static Recipe WithClusters(string command, PartitionClusterer clusterer) => new(command, clusterer, $" -k {clusterer.Clusters}");

    public Recipe With<T>(Setting<T> setting, T value)
    {
        double number = Convert.ToDouble(value, CultureInfo.InvariantCulture);
        if (number == setting.DefaultNumber)
            return this;
        string word =
            setting.Rule.Kind == ValueKind.Flag ? ""
            : setting.Rule.Kind == ValueKind.Choice ? $" {Rule.Spelling(setting.Rule.Choices[(int)number])}"
            : $" {number.ToString(CultureInfo.InvariantCulture)}";
        return new(Command, setting.Apply(Clusterer, number), $"{Options} --{setting.Name}{word}");
    }
}
