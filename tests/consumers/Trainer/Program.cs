using Microsoft.ML;
using MLNet.Mixtures;

var context = new MLContext(seed: 1);
IDataView penguins = Penguins.Load(context);
var model = context
    .Transforms.NormalizeMinMax("Features")
    .Append(context.Clustering.Trainers.GaussianMixture())
    .Append(
        context.AnomalyDetection.Trainers.GaussianMixture(
            new GaussianMixtureAnomalyTrainer.Options { ScoreColumnName = "Oddness", PredictedLabelColumnName = "Odd" }
        )
    )
    .Fit(penguins);
context.Model.Save(model, penguins.Schema, "model.zip");
Penguins.Print(model.Transform(penguins));
