using System.CommandLine;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.IO;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Commands;

/// <summary>What an algorithm has to work with once its input is read.</summary>
internal sealed record FitContext(ParseResult Parsed, Input Input, Workspace Workspace, Terminal Terminal, CancellationToken Cancellation);

/// <summary>What is particular to one algorithm's command. Its options come from the engine; reading, writing and showing are shared.</summary>
/// <param name="name">The command's name.</param>
/// <param name="description">Its line in the help.</param>
/// <param name="usual">The clusterer with its defaults, and with any value where it has none.</param>
internal abstract class Algorithm(string name, string description, Clusterer usual)
{
    public string Name => name;

    public string Description => description;

    public virtual InputOptions NewInputOptions() => new(usual.TakesCategories, usual.TakesWeights);

    /// <summary>The metric, which decides what columns are read.</summary>
    public Metric MetricOf(ParseResult parsed) => Declared.Apply(usual, parsed).MetricInUse;

    /// <summary>Sees the table, and may change how its columns are chosen.</summary>
    public virtual ReadOptions Adapt(ReadOptions options, Table table, Column? truth) => options;

    /// <summary>The option that chooses among the algorithm's ways of handling missing values.</summary>
    public Option Strategy => Declared.All.First();

    /// <summary>The other options that shape the clusters.</summary>
    public virtual IEnumerable<Option> Settings => Declared.All.Skip(1);

    /// <summary>All the command's options but those for reading and for files to write.</summary>
    public virtual IEnumerable<Option> OwnOptions => [Strategy, .. Settings];

    /// <summary>The engine's settings, but for the number of clusters, which here may be a range.</summary>
    protected SettingOptions Declared { get; } = new(usual.Settings.Where(setting => setting.Name != PartitionClusterer.Partition.Clusters.Name));

    public static Algorithm[] All() =>
        [
            new DbscanCommand(),
            new HdbscanCommand(),
            new KMeansCommand(),
            new MeanShiftCommand(),
            new FuzzyCommand(),
            new MixtureCommand(),
            new MixedCommand(),
        ];

    /// <summary>The files that only this algorithm writes.</summary>
    public virtual IEnumerable<Output> Outputs() => [];

    /// <summary>The files that it reads besides the data, which no output may replace.</summary>
    public virtual IEnumerable<string> OtherInputs(ParseResult parsed) => [];

    /// <summary>Gets the code that a file of this name will need compiled, on a thread that would otherwise wait for the reading.</summary>
    public virtual void WarmUp(string path) { }

    /// <summary>The clusterer that the options describe, with anything left out settled from the data.</summary>
    public virtual Clusterer Configure(FitContext context) => Declared.Apply(usual, context.Parsed);

    /// <summary>The clusterer once for each choice of <see cref="Strategy"/> that suits its other options.</summary>
    public virtual IEnumerable<(string Name, Clusterer Clusterer)> Strategies(Clusterer clusterer) =>
        usual.Settings[0].Rule.Choices.Select((choice, place) => (Options.Spelling(choice), usual.Settings[0].Apply(clusterer, place)));

    public abstract Outcome Describe(Clusterer clusterer, Outcome outcome, FitContext context);

    /// <summary>Whether that choice of <see cref="Strategy"/> was given; null if none was.</summary>
    protected bool? IsStrategy(Enum choice, FitContext context) =>
        Declared.ValueOf(usual.Settings[0], context.Parsed) is { } given ? usual.Settings[0].Rule.Choices[(int)given] == choice.ToString() : null;
}
