using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;
using static System.FormattableString;

namespace MLNet.Mixtures.Tests;

/// <summary>The Mixture trainer in ML.NET.</summary>
public sealed class TablePipelineTests
{
    private readonly MLContext _context = new(0);

    private IDataView Data => Customer.View(_context);

    private MixtureTrainer Trainer => _context.Clustering.Trainers.Mixture(CustomerColumns, numberOfClusters: 3);

    [Fact]
    public void ItGivesWhatTheCoreLibraryDoesInBatchesAndRowByRow()
    {
        object?[][] rows = [.. Customer.All().Select(customer => customer.Cells())];
        MixtureTransformer model = Trainer.Fit(Data);
        using var engine = _context.Model.CreatePredictionEngine<Customer, Clustered>(model);

        Clustered[] outputs = _context.Read<Clustered>(model.Transform(Data));

        Assert.Equal(Fit(rows, 3).Model.ToJson(), model.Model.ToJson());
        Assert.Equal(Clusters(model.Model, rows), outputs.Select(output => (int)output.PredictedLabel - 1));
        Near(rows.Select(model.Model.LogDensity), outputs.Select(output => (double)output.LogDensity), 1e-6);
        Near(
            rows.SelectMany(model.Model.Posteriors),
            outputs.SelectMany(output => output.Probabilities).Select(value => (double)value),
            1e-6
        );
        Assert.Equal(
            outputs.Select(output => output.Numbers()),
            Customer.All().Select(customer => engine.Predict(customer).Numbers())
        );
    }

    /// <summary>A list of every key's value would take gigabytes.</summary>
    [Fact]
    public void AHashOfManyBitsGivesWhatItsTextDoesInLittleMemory()
    {
        IDataView hashed = _context
            .Transforms.Conversion.Hash("Region", numberOfBits: 29, maximumNumberOfInverts: 1)
            .Fit(Data)
            .Transform(Data);
        long before = GC.GetAllocatedBytesForCurrentThread();

        KeyValues? values = LabelNames.ValuesOf(hashed.Schema["Region"]);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
        Assert.Equal(1 << 29, values!.Count);
        Assert.Equal(
            Trainer.Fit(Data).Transform(Data).GetColumn<float>("LogDensity"),
            Trainer.Fit(hashed).Transform(hashed).GetColumn<float>("LogDensity")
        );
    }

    [Fact]
    public void KeysOneHotSlotsAndVectorsGiveTheSameClustersAsPlainColumns()
    {
        double[] Posteriors(IEstimator<ITransformer> pipeline) =>
            [
                .. pipeline
                    .Fit(Data)
                    .Transform(Data)
                    .GetColumn<float[]>("Probabilities")
                    .SelectMany(row => row)
                    .Select(value => (double)value),
            ];
        var transforms = _context.Transforms;
        var concatenated = transforms
            .Categorical.OneHotEncoding("Region")
            .Append(transforms.Conversion.ConvertType([new("Income"), new("Spend"), new("Bonus"), new("Rating"), new("Member")]))
            .Append(transforms.Concatenate("All", CustomerColumns))
            .Append(_context.Clustering.Trainers.Mixture(["All"], numberOfClusters: 3));

        double[] plain = Posteriors(Trainer);

        Assert.Equal(
            plain,
            Posteriors(
                transforms
                    .Conversion.MapValueToKey(
                        "Region",
                        keyOrdinality: Microsoft.ML.Transforms.ValueToKeyMappingEstimator.KeyOrdinality.ByValue
                    )
                    .Append(Trainer)
            )
        );
        Assert.Equal(plain, Posteriors(transforms.Conversion.Hash("Region", numberOfBits: 20).Append(Trainer)));
        Assert.Equal(plain, Posteriors(transforms.Categorical.OneHotEncoding("Region").Append(Trainer)));
        Near(plain, Posteriors(concatenated), 1e-3);
    }

    [Fact]
    public void AOneHotRunWithinAVectorIsOneNamedCategory()
    {
        MixtureTransformer model = _context
            .Transforms.Categorical.OneHotEncoding("Region")
            .Append(_context.Transforms.Concatenate("All", "Age", "Region"))
            .Append(
                _context.Clustering.Trainers.Mixture(
                    new MixtureTrainer.Options { InputColumnNames = ["All"], NumberOfClusters = 3 }
                )
            )
            .Fit(Data)
            .LastTransformer;

        Assert.Equal(["Age: continuous", "Region: categorical, 4 levels"], model.Report.Features.Select(feature => $"{feature}"));
        Assert.Equal(["E", "N", "S", "W"], model.Model.Features[1].Levels.Cast<string>().Order());
    }

    [Fact]
    public void ATextFileAndADataFrameGiveTheSameModel()
    {
        Customer[] all = Customer.All();
        var frame = new DataFrame(
            new SingleDataFrameColumn("Age", all.Select(each => float.IsNaN(each.Age) ? (float?)null : each.Age)),
            new Int64DataFrameColumn("Rating", all.Select(each => (long)each.Rating)),
            new StringDataFrameColumn("Region", all.Select(each => each.Region)),
            new BooleanDataFrameColumn("Member", all.Select(each => each.Member))
        );
        string path = Path.GetTempFileName();
        File.WriteAllLines(
            path,
            all.Select(each => Invariant($"{(double)each.Age:R},{each.Rating},{each.Region},{each.Member}"))
        );
        TextLoader.Column[] columns =
        [
            new("Age", DataKind.Single, 0),
            new("Rating", DataKind.Int16, 1),
            new("Region", DataKind.String, 2),
            new("Member", DataKind.Boolean, 3),
        ];
        string JsonOf(IDataView data) =>
            _context.Clustering.Trainers.Mixture([.. columns.Select(column => column.Name)]).Fit(data).Model.ToJson();

        string loaded = JsonOf(_context.Data.LoadFromTextFile(path, columns, ','));
        File.Delete(path);

        Assert.Equal(JsonOf(Data), loaded);
        Assert.Equal(loaded, JsonOf(frame));
    }

    [Fact]
    public void ItCanBeEvaluatedAndCrossValidated()
    {
        Customer[] all = Customer.All();
        foreach (var (customer, segment) in all.Zip(Segments))
            customer.Segment = $"{segment}";
        IDataView data = _context.Data.LoadFromEnumerable(all);
        var pipeline = _context.Transforms.Conversion.MapValueToKey("Label", "Segment").Append(Trainer);

        Assert.InRange(
            _context.Clustering.Evaluate(pipeline.Fit(data).Transform(data), "Label").NormalizedMutualInformation,
            0.97,
            1 + 1e-9
        );
        Assert.All(_context.Clustering.CrossValidate(data, pipeline, 3, "Label"), fold =>
            Assert.InRange(fold.Metrics.NormalizedMutualInformation, 0.93, 1 + 1e-9)
        );
    }

    [Fact]
    public void MissingValuesAreFilledInEachColumnsOwnType()
    {
        var options = new MixtureTrainer.Options
        {
            InputColumnNames = ["Vector", "Income", "Rating", "Region", "Key"],
            NumberOfClusters = 3,
            ImputedColumnSuffix = "Filled",
        };
        IDataView data = _context
            .Transforms.Categorical.OneHotEncoding("Hot", "Region")
            .Append(_context.Transforms.Concatenate("Vector", "Age", "Hot"))
            .Append(_context.Transforms.Conversion.MapValueToKey("Key", "Region"))
            .Fit(Data)
            .Transform(Data);
        MixtureTrainer trainer = _context.Clustering.Trainers.Mixture(options);

        MixtureTransformer model = trainer.Fit(data);

        IDataView filled = model.Transform(data);
        object?[][] expected =
        [
            .. Customer
                .All()
                .Select(each => model.Model.Impute([each.Age, each.Region, each.Income, each.Rating, each.Region, each.Region])),
        ];
        Assert.Equal(
            expected.Select(row => Convert.ToSingle(row[0], null)),
            filled.GetColumn<float[]>("VectorFilled").Select(slots => slots[0])
        );
        Assert.All(filled.GetColumn<float[]>("VectorFilled"), slots => Assert.Equal(1, slots[1..].Sum()));
        Assert.Equal(expected.Select(row => (double)row[2]!), filled.GetColumn<double>("IncomeFilled"));
        Assert.Equal(expected.Select(row => (string?)row[4]), filled.GetColumn<string>("RegionFilled"));
        Assert.Equal(expected.Select(row => (string?)row[5]), filled.GetColumn<string>("KeyFilled"));
        Assert.Null(filled.Schema.GetColumnOrNull("RatingFilled"));
        Views.KeepsItsPromise(trainer, data);
    }

    [Fact]
    public void ASavedModelGivesTheSameOutputsReportAndUpdates()
    {
        Customer[] all = Customer.All();
        foreach (int row in Enumerable.Range(0, 60).Select(i => 10 * i))
            (all[row].Segment, all[row].Weight) = ($"segment {Segments[row]}", 2);
        IDataView data = _context.Data.LoadFromEnumerable(all);
        data = _context.Transforms.Conversion.MapValueToKey("Known", "Segment").Fit(data).Transform(data);
        MixtureTransformer model = _context
            .Clustering.Trainers.Mixture(
                new MixtureTrainer.Options
                {
                    InputColumnNames = CustomerColumns,
                    LabelColumnName = "Known",
                    ExampleWeightColumnName = "Weight",
                    HeavyTails = true,
                }
            )
            .Fit(data);
        string Everything(MixtureTransformer each) =>
            string.Join(
                '\n',
                [
                    each.Report,
                    .. each.Report.Candidates,
                    each.Update(data, 0.5).Model.ToJson(),
                    .. _context.Read<Clustered>(each.Transform(data)).SelectMany(row => row.Numbers()).Cast<object>(),
                ]
            );

        var loaded = (MixtureTransformer)Views.Load(_context.Save(model, data.Schema));

        Assert.Equal(Everything(model), Everything(loaded));
        Assert.Equal(660, loaded.Report.TotalWeight);
        Assert.Equal(
            ["segment 0", "segment 1", "segment 2"],
            Columns.InputColumns.FeatureNames(loaded.GetOutputSchema(data.Schema)["Probabilities"])!
        );
    }

    [Fact]
    public void AFitOrJsonFromTheCoreLibraryBecomesATransformer()
    {
        TableFit fit = Fit([.. Customer.All().Select(customer => customer.Cells())], 3);
        MixtureTransformer given = _context.Clustering.CreateTransformer(MixtureModel.FromJson(fit.Model.ToJson()));
        double[] Outputs(ITransformer model) =>
            [.. _context.Read<Clustered>(model.Transform(Data)).SelectMany(row => row.Numbers())];

        double[] trained = Outputs(Trainer.Fit(Data));

        Assert.Equal(trained, Outputs(_context.Clustering.CreateTransformer(fit)));
        Assert.Equal(trained, Outputs(Views.Load(_context.Save(given, Data.Schema))));
        Fails<InvalidOperationException>(() => given.Update(Data), "ModelWeight");
        Near(fit.Model.Weights, given.Update(Data, new UpdateOptions { ModelWeight = 600 }).Model.Weights, 1e-3);
    }

    [Fact]
    public void AColumnOfAnotherTypeIsRefusedByNameWithItsRemedy()
    {
        IDataView odd = _context.Data.LoadFromEnumerable([new Odd(DateTime.UnixEpoch, ["a", "b"], [1], [true, false], "thirty")]);
        MixtureTransformer FitOf(params string[] names) => _context.Clustering.Trainers.Mixture(names).Fit(odd);

        Fails<ArgumentOutOfRangeException>(() => FitOf("When"), "'When'", "DateTime", "CustomMapping");
        Fails<ArgumentOutOfRangeException>(() => FitOf("Words"), "'Words'", "OneHotEncoding");
        Fails<ArgumentOutOfRangeException>(() => FitOf("Ragged"), "'Ragged'", "[VectorType(n)]");
        Fails<ArgumentOutOfRangeException>(() => FitOf("Flags"), "'Flags'", "ConvertType");
        Fails<ArgumentOutOfRangeException>(() => FitOf("age"), "Could not find input column 'age'", "'Age'");
        Fails<ArgumentException>(() => FitOf(), "at least one column");
        Fails<ArgumentException>(() => FitOf("Age", "Age"), "more than one 'Age'");
        Fails<ArgumentOutOfRangeException>(() => Trainer.Fit(Data).Transform(odd), "'Age'", "expected numbers");
    }

    [Fact]
    public void TheGaussianTrainerPointsHereWhenItMeetsCategories()
    {
        var pipeline = _context
            .Transforms.Categorical.OneHotEncoding("Region")
            .Append(_context.Transforms.Concatenate("Features", "Age", "Region"))
            .Append(_context.Clustering.Trainers.GaussianMixture(numberOfClusters: 3));

        Warns(pipeline.Fit(Data).LastTransformer.Report, "Region.N", "Trainers.Mixture");
        Fails<ArgumentOutOfRangeException>(
            () => _context.Clustering.Trainers.GaussianMixture("Region").Fit(Data),
            "Trainers.Mixture"
        );
    }

    private sealed record Odd(
        DateTime When,
        [property: VectorType(2)] string[] Words,
        float[] Ragged,
        [property: VectorType(2)] bool[] Flags,
        string Age
    );
}
