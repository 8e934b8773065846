using System.CommandLine;

namespace FastCluster.Cli.Running;

/// <summary>The options of a tracker.</summary>
internal sealed class TrackOptions
{
    private readonly Option<int?> maxMissed = Options.Count(
        "--max-missed",
        $"The most frames in a row that a cluster may miss and keep its id. [default: {Tracker.UsualMaxMissed}]",
        least: 0
    );
    private readonly Option<double?> maxStep = Options.Positive(
        "--max-step",
        "How far a cluster may be from where it is expected, and keep its id. [default: from its size and speed]"
    );

    public IEnumerable<Option> All => [maxMissed, maxStep];

    public Tracker NewTracker(ParseResult parsed) => new(parsed.GetValue(maxMissed) ?? Tracker.UsualMaxMissed, parsed.GetValue(maxStep));
}
