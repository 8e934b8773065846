using System.Text.Json;
using System.Text.Json.Nodes;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Fitting;

public class JsonTests
{
    private static readonly Dataset Data = Dataset.FromRows([0.1f, 0, 0, 1, 1, float.NaN, 9, 9, 9, 8, float.NaN, float.NaN], 2, ["x", "y"]);

    [Fact]
    public void Every_result_serialises_with_its_labels_and_its_rows()
    {
        Clusterer[] all =
        [
            new Dbscan(2, 2),
            new Hdbscan(),
            new GaussianMixture(2),
            new KMeans(2),
            new MeanShift(3),
            new FuzzyCMeans(2) { KeepMemberships = true },
            new Kcmm(2),
        ];
        foreach (var result in all.Select(clusterer => clusterer.Fit(Data)))
        {
            foreach (string text in new[] { JsonSerializer.Serialize(result), JsonSerializer.Serialize<object>(result) })
            {
                var json = JsonNode.Parse(text)!;
                Assert.Equal(result.Labels, json["Labels"].Deserialize<int[]>());
                Assert.Equal(
                    ("[0.1,0]", "[null,null]"),
                    (json["Imputed"]!["Rows"]![0]!.ToJsonString(), json["Imputed"]!["Rows"]![5]!.ToJsonString())
                );
            }
            if (result is CenteredResult { Centers: var centers })
                Assert.Equal(centers.ToRows(), JsonSerializer.SerializeToNode<object>(result)!["Centers"].Deserialize<Dataset>()!.ToRows());
        }
    }

    [Fact]
    public void A_cluster_that_lacks_a_column_and_a_table_of_categories_serialise_too()
    {
        var partial = new Dbscan(1, 1) { Missing = DbscanMissing.Partial }.Fit(Dataset.FromRows([0, 0, 9, double.NaN], 2));
        Assert.Equal("""[9,"NaN"]""", JsonSerializer.SerializeToNode(partial)!["Geometry"]![1]!["Centroid"]!.ToJsonString());

        var mixed = Dataset.FromMixed(DatasetColumn.Categorical("c", ["a", null]), DatasetColumn.Numeric("n", [1, 2]));
        string text = JsonSerializer.Serialize(mixed, JsonSerializerOptions.Web);
        Assert.Equal("""{"columnNames":["c","n"],"rows":[["a",1],[null,2]]}""", text);
        Assert.Equal(text, JsonSerializer.Serialize(JsonSerializer.Deserialize<Dataset>(text, JsonSerializerOptions.Web), JsonSerializerOptions.Web));
        Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<Dataset>("""{"ColumnNames":["a"],"Rows":[[1,2]]}"""));
    }
}
