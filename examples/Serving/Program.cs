using Microsoft.Extensions.ML;
using Microsoft.ML.Data;

// Serves a saved model of the penguins: dotnet run --project examples/Serving -- --model <file>
#region serve
WebApplicationBuilder builder = WebApplication.CreateBuilder(args);
string path = builder.Configuration["model"] ?? throw new InvalidOperationException("Give a saved model with --model <file>.");
builder.Services.AddPredictionEnginePool<Bird, Placement>().FromFile(path, watchForChanges: true);

WebApplication app = builder.Build();
app.MapPost(
    "/cluster",
    (Bird bird, PredictionEnginePool<Bird, Placement> pool) =>
        bird.Features is { Length: 4 } && bird.Features.All(float.IsFinite)
            ? Results.Ok(pool.Predict(bird))
            : Results.BadRequest("Give four measurements.")
);
app.Run();
#endregion

internal sealed class Bird
{
    [VectorType(4)]
    public float[] Features { get; set; } = [];
}

internal sealed class Placement
{
    public uint PredictedLabel { get; set; }

    public float[] Probabilities { get; set; } = [];

    public float LogDensity { get; set; }
}
