using MLNet.Mixtures.Diagnostics;
using static MLNet.Mixtures.Serialization.ArchiveReader;

namespace MLNet.Mixtures.Serialization;

/// <summary>The saved form of what a fit was asked for. <see cref="ModelArchive"/> gives the rules. What is unset is −1.</summary>
internal static class RecipeArchive
{
    private const int Unset = -1;

    public static void WriteRecipe(this ArchiveWriter writer, FitMemory memory)
    {
        static int? Number(bool? flag) => flag is { } given ? (given ? 1 : 0) : null;
        writer.WriteOptional(memory.Prior, prior =>
        {
            writer.Write(prior.Shrinkage);
            writer.Write(prior.DegreesOfFreedom ?? Unset);
        });
        writer.WriteOptional(memory.Recipe, recipe =>
        {
            var (size, most, structure, isDistinct, starts) = recipe;
            int?[] numbers =
            [
                size,
                most,
                (int?)structure.Type,
                structure.Factors,
                (int?)structure.Noise,
                Number(isDistinct),
                starts,
                Number(recipe.HeavyTails),
                Number(recipe.AnyShape),
                recipe.Regrouped,
            ];
            Array.ForEach(numbers, number => writer.Write(number ?? Unset));
        });
    }

    public static FitMemory ReadRecipe(this ArchiveReader reader, FitMemory memory, MixtureReport report)
    {
        if (reader.Version < 5)
            return memory with { Recipe = SearchRecipe.GuessedFrom(report) };

        int? Number() => reader.Read<int>() is not Unset and int number ? number : null;
        bool? Flag() => Number() is { } number ? number != 0 : null;
        memory = memory with
        {
            Prior = reader.ReadFlag()
                ? new()
                {
                    Shrinkage = reader.Read<double>(),
                    DegreesOfFreedom = reader.Read<double>() is not Unset and double freedom ? freedom : null,
                }
                : null,
            Recipe = reader.ReadFlag()
                ? new(
                    Number(),
                    reader.Read<int>(),
                    new((CovarianceType?)Number(), Number(), (CovarianceType?)Number()),
                    Flag() == true,
                    Number()
                )
                {
                    HeavyTails = Flag(),
                    AnyShape = Flag(),
                    Regrouped = Number(),
                }
                : null,
        };
        try
        {
            memory.Prior?.Validate();
        }
        catch (ArgumentException exception)
        {
            throw Damaged(exception.Message, exception);
        }

        Require(memory.Recipe?.IsSound != false, "the options of its search are out of range");
        return memory;
    }
}
