using System.Net;
using System.Net.Http.Json;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.ML;

namespace MLNet.Mixtures.Tests;

/// <summary>examples/Serving, on ASP.NET Core's in-memory server.</summary>
public sealed class ServingTests
{
    [Fact]
    public async Task ItAnswersConcurrentRequestsAsTheModelDoesAndRefusesBadOnes()
    {
        var (context, rows, path) = (new MLContext(1), Views.Rounded(Csv("penguins.csv")), Path.GetTempFileName());
        var model = context.Clustering.Trainers.GaussianMixture(numberOfClusters: 3).Fit(context.View(rows));
        context.Model.Save(
            model,
            context.Transforms.SelectColumns("Features").Fit(context.View(rows)).GetOutputSchema(context.View(rows).Schema),
            path
        );
        await using var factory = new WebApplicationFactory<Program>();
        using HttpClient client = factory
            .WithWebHostBuilder(host =>
                host.UseSetting("model", path).UseSetting("Logging:LogLevel:Default", "None").UseContentRoot(Root)
            )
            .CreateClient();

        Clustered?[] answers = await Task.WhenAll(
            rows.Select(async row =>
                await (await client.PostAsJsonAsync("/cluster", new { features = row })).Content.ReadFromJsonAsync<Clustered>()
            )
        );
        using HttpResponseMessage refusal = await client.PostAsJsonAsync("/cluster", new { features = rows[0][..3] });
        File.Delete(path);

        Assert.Equal(Labels(model.Model, rows), answers.Select(answer => (int)answer!.PredictedLabel - 1));
        Assert.Equal(HttpStatusCode.BadRequest, refusal.StatusCode);
    }
}
