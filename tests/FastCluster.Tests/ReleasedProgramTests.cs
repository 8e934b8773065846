using System.Text.RegularExpressions;
using FastCluster.Tests.Support;

namespace FastCluster.Tests;

/// <summary>
/// A program written against a release may try every value of an option's enum, and so meets the values that were added since. None of
/// those may need a further option.
/// </summary>
public class ReleasedProgramTests
{
    public static TheoryData<string> Algorithms =>
    [
        .. typeof(Clusterer).Assembly.GetExportedTypes()
            .Where(type => type.IsSubclassOf(typeof(Clusterer)) && !type.IsAbstract)
            .Select(type => type.Name),
    ];

    private static Dataset Rows(int columns)
    {
        var random = new Random(1);
        return random.Blobs(120, columns, 2).WithHoles(0.2 / columns, random).ToDataset();
    }

    [Theory]
    [InlineData(2)]
    [InlineData(200)]
    public void A_loop_over_the_strategies_of_version_1_0_still_runs(int columns)
    {
        var data = Rows(columns);
        foreach (var missing in Enum.GetValues<KMeansMissing>())
            Assert.Equal(2, new KMeans(2) { Missing = missing }.Fit(data).ClusterCount);
        foreach (var missing in Enum.GetValues<MeanShiftMissing>())
            Assert.InRange(new MeanShift { Missing = missing }.Fit(data).ClusterCount, 1, 120);
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void Every_value_of_every_enum_option_works_by_itself(string algorithm)
    {
        var type = typeof(Clusterer).Assembly.GetType($"FastCluster.{algorithm}")!;
        var constructor = type.GetConstructors().Single();
        object?[] arguments = [.. constructor.GetParameters().Select(parameter => parameter.HasDefaultValue ? parameter.DefaultValue : 2)];
        var options = type.GetProperties().Where(property => property.PropertyType.IsEnum).ToArray();
        Assert.NotEmpty(options);
        foreach (var option in options)
        {
            foreach (object value in Enum.GetValues(option.PropertyType))
            {
                if (WasRefusedWhenReleased(algorithm, value))
                    continue;
                var clusterer = (Clusterer)constructor.Invoke(arguments);
                option.SetValue(clusterer, value);
                Assert.Equal(120, clusterer.Fit(Rows(2)).Labels.Length);
            }
        }
    }

    /// <summary>The analyzer counts a member that moves to a base type as removed, though programs still find it there.</summary>
    [Fact]
    public void A_member_that_is_listed_as_removed_is_inherited()
    {
        string[] listed = File.ReadAllLines(Path.Join(ArchitectureTests.Engine(), "PublicAPI.Unshipped.txt"));
        foreach (string line in listed.Where(line => line.StartsWith("*REMOVED*", StringComparison.Ordinal)))
        {
            string owner = Regex.Match(line, @"FastCluster\.\w+").Value;
            var parent = typeof(Clusterer).Assembly.GetType(owner)!.BaseType!;
            Assert.Contains(line["*REMOVED*".Length..].Replace($"{owner}.", $"{parent.FullName}.", StringComparison.Ordinal), listed);
        }
    }

    /// <summary>These came with their options, so no program has seen a loop over those succeed. Nothing may be added here.</summary>
    private static bool WasRefusedWhenReleased(string algorithm, object value) =>
        (algorithm, value) is (nameof(FuzzyCMeans), FuzzyMissing.ClassSpecific)
            or (nameof(KMeans), Metric.Manhattan or Metric.Chebyshev or Metric.Haversine or Metric.HaversineRadians);
}
