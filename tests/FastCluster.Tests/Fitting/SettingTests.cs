using System.Globalization;
using System.Numerics;
using System.Reflection;
using FastCluster.Data;

namespace FastCluster.Tests.Fitting;

public class SettingTests
{
    /// <summary>These hold data, a listener or a wish for output, and each front end passes them in a way of its own.</summary>
    private static readonly string[] NotSettings = ["Progress", "InitialCenters", "InitialModel", "GapDistribution", "KeepMemberships", "Where"];

    private static readonly Clusterer[] Usual =
        [new GaussianMixture(7), new Dbscan(7), new Hdbscan(), new KMeans(7), new MeanShift(), new FuzzyCMeans(7), new Kcmm(7)];

    public static TheoryData<string> Algorithms =>
        [.. from type in typeof(Clusterer).Assembly.ExportedTypes where type.IsSubclassOf(typeof(Clusterer)) && type.IsSealed select type.Name];

    private static double? NumberOf(PropertyInfo property, Clusterer clusterer) =>
        property.GetValue(clusterer) switch
        {
            null => null,
            Vector3 direction => Vector3.Sum(direction),
            var value => Convert.ToDouble(value, CultureInfo.InvariantCulture),
        };

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void Each_property_has_one_setting_which_gives_its_default_and_its_check(string algorithm)
    {
        var usual = Usual.Single(clusterer => clusterer.GetType().Name == algorithm);
        var properties = usual.GetType().GetProperties().Where(property => !NotSettings.Contains(property.Name)).ToList();
        foreach (var setting in usual.Settings)
        {
            double other = new[] { 3.0, 1, 0, 0.5 }.First(value => setting.Rule.Allows(value) && value != setting.DefaultNumber);
            var changed = setting.Apply(usual, other);
            var property = Assert.Single(properties, property => NumberOf(property, changed) != NumberOf(property, usual));
            if (setting.Part is not ("x" or "y"))
                properties.Remove(property);

            Assert.Equal(setting.Rule.Kind == ValueKind.Flag ? 1 : other, NumberOf(property, changed));
            if (setting.DefaultNumber is { } byDefault)
                Assert.Equal(byDefault, NumberOf(property, usual));
            if (!setting.Rule.Allows(-1))
                Assert.Equal(property.Name, Assert.Throws<ArgumentOutOfRangeException>(() => setting.Apply(usual, -1)).ParamName);
        }
        Assert.Empty(properties);
    }
}
