using System.Text.Json.Nodes;
using FastCluster.Cli.Display;

namespace FastCluster.Cli.Report;

/// <summary>The part of a condensed tree that is worth drawing, with each branch's place across the page.</summary>
internal sealed class TreeDrawing
{
    private const int MostBranches = 300;

    /// <summary>A branch's outline has this many steps between its birth and its end.</summary>
    private const int Steps = 24;

    private readonly HdbscanResult result;
    private readonly int[] shown;

    public TreeDrawing(HdbscanResult result)
    {
        this.result = result;
        var branches = result.CondensedTree;

        // A parent is larger than its children, so it is never left out before them.
        shown = [.. Enumerable.Range(0, branches.Length).OrderByDescending(branch => branches[branch].Size).Take(MostBranches)];
    }

    public string Caption =>
        "Clusters split as the distance falls. A branch is as wide as the rows still in it, and the chosen ones have their clusters' colours."
        + (shown.Length < result.CondensedTree.Length ? $" These are the {shown.Length} largest of {result.CondensedTree.Length:N0}." : "");

    /// <summary>Parents come first. Each branch has the rows before it across the page, and its outline as distances and sizes.</summary>
    public JsonArray ToJson(Func<int, int> idOf)
    {
        var branches = result.CondensedTree;
        var exits = result.Exits.ToLookup(exit => exit.Branch, exit => exit.Distance);
        int[] lost = [.. branches.Select(branch => branch.Size)];
        foreach (var child in branches[..^1])
            lost[child.Parent] -= child.Size;

        var places = new Dictionary<int, (int Index, double Start, double Next)>();
        return JsonSummary.Array(shown, at =>
        {
            var branch = branches[at];
            double start = 0;
            if (branch.Parent >= 0)
            {
                var parent = places[branch.Parent];
                (start, places[branch.Parent]) = (parent.Next, parent with { Next = parent.Next + branch.Size });
            }
            places[at] = (places.Count, start, start + lost[at] / 2.0);
            return new JsonObject
            {
                ["parent"] = branch.Parent < 0 ? -1 : places[branch.Parent].Index,
                ["label"] = idOf(branch.Label),
                ["middle"] = start + branch.Size / 2.0,
                ["outline"] = Outline(branch, lost[at], [.. exits[at].OrderDescending()]),
            };
        });
    }

    /// <summary>The exits are a sample of those of the points that the branch loses by itself, and not to its children.</summary>
    private static JsonArray Outline(TreeBranch branch, int lost, double[] exits)
    {
        double SizeAfter(int gone) => branch.Size - (double)lost * gone / Math.Max(exits.Length, 1);
        int early = exits.Count(distance => distance > branch.End);
        var steps = Enumerable
            .Range(0, early == 0 ? 0 : Steps)
            .Select(step => step * early / Steps)
            .Distinct()
            .Select(gone => new[] { exits[gone], SizeAfter(gone) });
        return JsonSummary.Array(steps.Prepend([branch.Birth, branch.Size]).Append([branch.End, SizeAfter(early)]), JsonSummary.Numbers);
    }
}
