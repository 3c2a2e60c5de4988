using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Api;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Columns;

/// <summary>The columns that a Gaussian trainer reads.</summary>
internal sealed record TrainingColumns(string Features, string? Weight, string? Label = null) : RowColumns(Weight, Label)
{
    /// <summary>Returns the feature column's shape.</summary>
    public SchemaShape.Column Check(SchemaShape schema)
    {
        SchemaShape.Column features = InputColumns.Features(schema, Features);
        CheckWeightAndLabel(schema);
        return features;
    }

    /// <summary>The rows, in the precision of their features.</summary>
    public LocalRows Read(IDataView input, MixtureOptions options, SlabStore slabs, Func<int, int>? components = null) =>
        Check(InputColumns.ShapeOf(input.Schema)).ItemType == NumberDataViewType.Single
            ? Read<float>(input, options, slabs, components)
            : Read<double>(input, options, slabs, components);

    /// <inheritdoc cref="InputColumns.FeatureNames"/>
    public string[]? FeatureNames(IDataView input) => InputColumns.FeatureNames(input.Schema[Features]);

    private LocalRows Read<T>(IDataView input, MixtureOptions options, SlabStore slabs, Func<int, int>? components)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        DataViewSchema.Column column = input.Schema[Features];
        Action<T[]> ReaderOn(DataViewRow row)
        {
            var reader = new FeatureReader(row, column);
            return values => reader.Read<T>(values);
        }

        return Read(
            input,
            [Features],
            ReaderOn,
            FitResources.CollectorOf<T>(options, InputColumns.SizeOf(column.Type), slabs),
            components
        );
    }
}
