using System.CommandLine;
using System.CommandLine.Parsing;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.IO;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Commands;

/// <summary>Chooses one of the other algorithms, and then is that one.</summary>
internal sealed class AutoCommand : Algorithm
{
    private readonly Algorithm[] others = All();
    private readonly SettingOptions seed = new([Clusterer.Shared.Seed]);
    private readonly Output memberships;
    private readonly Output[] outputs;
    private InputOptions? inputOptions;
    private DataKind kind;
    private AutoChoice? choice;

    public AutoCommand()
        : base("auto", "Chooses the method and its options from the data. Start here.", new Kcmm(1))
    {
        Output From<TResult>(string name, string command)
            where TResult : ClusterResult =>
            others.Single(other => other.Name == command).Outputs().Single(output => output.Option.Name == name) with
            {
                Suits = result => result is TResult,
            };
        memberships = From<MixtureResult>("--memberships", "mixture");
        outputs =
        [
            Output.Centers(),
            memberships,
            From<MixtureResult>("--log-densities", "mixture"),
            From<HdbscanResult>("--tree", "hdbscan"),
            From<HdbscanResult>("--scores", "hdbscan"),
        ];
    }

    public override IEnumerable<Option> OwnOptions => seed.All;

    public override InputOptions NewInputOptions() => inputOptions = base.NewInputOptions();

    public override IEnumerable<Output> Outputs() => outputs;

    /// <summary>Reads the columns that the chosen method's own command would.</summary>
    public override ReadOptions Adapt(ReadOptions options, Table table, Column? truth)
    {
        var chosen = new ColumnChoice(table, options with { OnNote = null }).Select(truth);
        bool namesCategories = options.Categorical is not null || options.Numeric is not null;
        kind =
            table.Cloud is not null && options.Columns is null ? DataKind.Cloud
            : !namesCategories && Suggestion.Place(chosen, table) is [_, _] && (options.Columns is null || chosen.Count == 2) ? DataKind.Places
            : DataKind.Table;

        // One column of text beside numbers is most often the known class, unless the caller has named that or the columns.
        int texts = chosen.Count(column => column is not NumericColumn);
        bool isClass = texts == 1 && chosen.Count > 1 && truth is null && options.Columns is null;
        return options with
        {
            WantsPlaces = kind == DataKind.Places,
            KeepCategories = kind == DataKind.Table && (namesCategories || texts > 0 && !isClass),
        };
    }

    public override Clusterer Configure(FitContext context)
    {
        int given = (int)(seed.ValueOf(Clusterer.Shared.Seed, context.Parsed) ?? 0);
        choice = AutoChoice.For(context.Input.Data, kind, given, context.Workspace, context.Cancellation);
        bool wantsMemberships = context.Parsed.GetValue(memberships.Option) is not null;
        return choice.Clusterer is GaussianMixture mixture ? mixture with { KeepMemberships = wantsMemberships } : choice.Clusterer;
    }

    public override Outcome Describe(Clusterer clusterer, Outcome outcome, FitContext context)
    {
        var (recipe, parsed) = (choice!.Recipe, context.Parsed);
        var reading = parsed.CommandResult.Children.OfType<OptionResult>()
            .Where(given => !given.Implicit && inputOptions!.All.Contains(given.Option))
            .SelectMany(given =>
                given.Tokens.Select(value => $" {given.Option.Name} {Terminal.ShellWord(value.Value)}").DefaultIfEmpty($" {given.Option.Name}")
            );
        string command = $"fastcluster {recipe.Command} {context.Input.Words}{string.Concat(reading)}{recipe.Options}";
        outcome = others.Single(other => other.Name == recipe.Command).Describe(clusterer, outcome, context);
        return (outcome with { Choice = (choice.Reason, command), Hint = null, Method = choice.HasClusters ? outcome.Method : "none" })
            .With("chosen", recipe.Command)
            .With("reason", choice.Reason)
            .With("command", command)
            .With("has_clusters", choice.HasClusters);
    }
}
