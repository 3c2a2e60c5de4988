using Microsoft.ML;

var context = new MLContext();
Penguins.Print(context.Model.Load("model.zip", out _).Transform(Penguins.Load(context)));
