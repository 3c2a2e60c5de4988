using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures;

/// <summary>Checks what the user gives a picture, and turns it into a fitted mixture, raw rows and positions of features.</summary>
internal static class PlotInputs
{
    public static FittedMixture Named(GaussianMixtureModel model, IReadOnlyList<string>? featureNames)
    {
        ArgumentNullException.ThrowIfNull(model);
        return (featureNames is null ? model : model.WithFeatureNames(featureNames)).Fitted;
    }

    public static FittedMixture Of(MixtureModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return model.Fitted;
    }

    public static IEnumerable<double[]> Raw<T>(int features, IEnumerable<T[]> rows)
        where T : INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        return rows.Select(row =>
        {
            Argument.RequireRow(row?.Length ?? 0, features);
            return Array.ConvertAll(row!, double.CreateTruncating);
        });
    }

    public static IEnumerable<double[]> Raw(FittedMixture model, IEnumerable<IReadOnlyList<object?>> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return rows.Select(row =>
        {
            var raw = new double[model.Features.Count];
            model.Coding.Read(row, raw);
            return raw;
        });
    }

    public static int Feature(
        FittedMixture model,
        int position,
        [CallerArgumentExpression(nameof(position))] string parameter = ""
    )
    {
        Argument.Require(
            position >= 0 && position < model.Features.Count,
            parameter,
            position,
            $"a feature's position, from 0 to {model.Features.Count - 1}"
        );
        return position;
    }

    public static int Feature(FittedMixture model, string name, [CallerArgumentExpression(nameof(name))] string parameter = "")
    {
        var measured = model
            .Features.Index()
            .Where(feature => feature.Item.Kind != FeatureKind.SetAside)
            .ToDictionary(feature => feature.Item.Name, feature => feature.Index);
        return measured.TryGetValue(name ?? "", out int position)
            ? position
            : throw new ArgumentException(
                $"{parameter} is '{name}', but the features that are modelled are {Text.Join(measured.Keys)}.",
                parameter
            );
    }
}
