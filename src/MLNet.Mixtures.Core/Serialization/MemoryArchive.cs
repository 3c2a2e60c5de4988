using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using static MLNet.Mixtures.Serialization.ArchiveReader;

namespace MLNet.Mixtures.Serialization;

/// <summary>The saved form of what a fit keeps for later updates. <see cref="ModelArchive"/> gives the rules.</summary>
internal static class MemoryArchive
{
    public static void WriteMemory(this ArchiveWriter writer, FitMemory memory)
    {
        writer.Write(memory.Weight);
        writer.WriteArray<double>(memory.Scales);
        writer.Write(memory.Regularization);
        writer.WriteArray<ComponentParameters>(memory.Fixed);
        writer.WriteArray<double>(memory.Rounding);
        writer.Write(memory.WeightKind);
        writer.WriteOptional(memory.Redundant, writer.WriteRedundant);
        writer.WriteOptional(memory.Trimming, writer.WriteTrimming);
        writer.WriteRecipe(memory);
    }

    public static FitMemory ReadMemory(this ArchiveReader reader, int allFeatures, MixtureReport report)
    {
        var memory = new FitMemory(
            reader.Read<double>(),
            reader.ReadArray<double>(),
            reader.Read<double>(),
            reader.ReadArray<ComponentParameters>()
        );
        int features = memory.Scales.Length;
        if (reader.Version >= 2)
        {
            memory = memory with
            {
                Rounding = reader.ReadArray<double>() is [_, ..] rounding ? rounding : null,
                WeightKind = reader.ReadEnum<WeightKind>(),
                Redundant = reader.ReadFlag() ? reader.ReadRedundant(allFeatures) : null,
                Trimming = reader.ReadFlag() ? reader.ReadTrimming(features) : null,
            };
        }

        Require(
            (features > 0 || allFeatures == 0)
                && features == (memory.Redundant?.Kept.Length ?? allFeatures)
                && memory.Scales.All(IsPositive)
                && (memory.Rounding is not { } noise || (noise.Length == features && noise.All(double.IsFinite)))
                && memory.Fixed.Length <= report.NumberOfComponents
                && memory is { Weight: >= 0 and < double.PositiveInfinity, Regularization: >= 0 and < double.PositiveInfinity },
            "its scales do not fit its model"
        );
        return reader.ReadRecipe(memory, report);
    }

    private static bool IsPositive(double value) => value is > 0 and < double.PositiveInfinity;

    private static void WriteRedundant(this ArchiveWriter writer, RedundantFeatures redundant)
    {
        writer.WriteArray<double>(redundant.Means);
        writer.WriteList(redundant.Features, feature =>
        {
            writer.Write(feature.Position);
            writer.WriteArray<double>(feature.Coefficients);
            writer.Write(feature.Variance);
            writer.Write(feature.Floor);
        });
    }

    private static RedundantFeatures ReadRedundant(this ArchiveReader reader, int count)
    {
        double[] means = reader.ReadArray<double>();
        List<RedundantFeature> features = reader.ReadList(() =>
            new RedundantFeature(reader.Read<int>(), reader.ReadArray<double>(), reader.Read<double>(), reader.Read<double>())
        );
        Require(
            means.Length == count
                && features.All(feature =>
                    feature.Position >= 0
                    && feature.Position < count
                    && (feature.Coefficients.Length == 0 || feature.Coefficients.Length == count)
                    && IsPositive(feature.Floor)
                )
                && features
                    .SelectMany(feature => feature.Coefficients.Append(feature.Variance))
                    .Concat(means)
                    .All(double.IsFinite),
            "its redundant features do not fit its model"
        );
        return new(means, features);
    }

    private static void WriteTrimming(this ArchiveWriter writer, TrimRule rule)
    {
        writer.Write(rule.Fraction);
        writer.WriteGaussians(rule.Mixtures.Single());
        writer.WriteList(rule.Cores, core =>
        {
            writer.WriteGaussians(Mixture.Of(core.Density));
            writer.Write(core.LeastCloseness);
        });
        writer.WriteList(rule.Levels.Features, level =>
        {
            writer.Write(level.Feature);
            writer.Write(level.Centre);
            writer.Write(level.Variance);
        });
        writer.Write(rule.Cutoff);
    }

    private static TrimRule ReadTrimming(this ArchiveReader reader, int features)
    {
        var rule = new TrimRule(
            reader.Read<double>(),
            [reader.ReadGaussians()],
            [.. reader.ReadList(() => new ComponentCore(reader.ReadGaussians()[0].Density, reader.Read<double>()))],
            new(reader.ReadList(() => (reader.Read<int>(), reader.Read<double>(), reader.Read<double>()))),
            reader.Read<double>()
        );
        Require(
            rule is { Fraction: > 0 and <= 0.5, Cutoff: not double.NaN }
                && rule.Mixtures[0].FeatureCount == features
                && rule.Cores.All(core => core.Density.FeatureCount == features)
                && rule.Levels.Features.All(level =>
                    level.Feature >= 0 && level.Feature < features && IsPositive(level.Variance)
                ),
            "its trimming does not fit its model"
        );
        return rule;
    }
}
