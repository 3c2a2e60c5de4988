#r "nuget: MLNet.Mixtures, 1.1.0"

open System.IO
open Microsoft.ML
open Microsoft.ML.Data

let context = MLContext(seed = 1)
let columns = [| TextLoader.Column("Features", DataKind.Single, 2, 5) |]
let penguins = context.Data.LoadFromTextFile("penguins.csv", TextLoader.Options(Columns = columns, Separators = [| ',' |], HasHeader = true, MissingRealsAsNaNs = true))
let model = context.Clustering.Trainers.GaussianMixture(numberOfClusters = 3).Fit(penguins)

let file = new MemoryStream()
context.Model.Save(model, penguins.Schema, file)
let loaded, _ = context.Model.Load(file)
printfn "%O" (loaded :?> MLNet.Mixtures.GaussianMixtureTransformer).Report

// F# takes no account of overload priorities, so a row and a batch must be told apart by their types alone.
let bird = [| 47.5; 15.0; 218.0; 5100.0 |]
let cluster: int = model.Model.Predict(bird)
if model.Model.Predict([| bird |]) <> [| cluster |] then failwith "A batch and its row disagree."
