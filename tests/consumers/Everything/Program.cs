using Microsoft.Extensions.DependencyInjection;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures;

var context = new MLContext(seed: 1);
var source = new Source([.. Penguins.Load(context).GetColumn<float[]>("Features")]);
new ServiceCollection().AddGaussianMixtureSource("penguins", source);
GaussianMixtureModel model = context.Clustering.CreateTransformer(GaussianMixture.Fit(source.Load("all"))).Model;
Console.WriteLine($"Drew {MixturePlots.Clusters(model, source.Rows).SavePng("clusters.png", 600, 400).FileSize} bytes.");

internal sealed record Source(float[][] Rows) : IPartitionSource
{
    public IEnumerable<string> Partitions => ["all"];

    public TrainingData Load(string partition) => new(Rows);
}
