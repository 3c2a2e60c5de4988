using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Interop;

namespace MLNet.Mixtures.Onnx;

/// <summary>What <see cref="TableCoding"/> and the scorer of a table compute, as ONNX nodes.</summary>
internal sealed class OnnxTable
{
    private readonly MixtureModel _model;
    private readonly OnnxCells _cells;
    private readonly OnnxGraph _graph;

    public OnnxTable(MixtureModel model, OnnxCells cells)
    {
        (_model, _cells, _graph) = (model, cells, cells.Graph);
        LogTerms = _graph.Constant(model.Mixture.Select(component => Math.Log(component.Weight)), model.NumberOfComponents, 1, 1);
        foreach (var (feature, coding) in model.Coding.Features.Index())
        {
            if (coding is LevelCoding levels)
                AddLevels(feature, levels);
        }

        AddNumbers(sparse: false);
        AddNumbers(sparse: true);
        if (!model.Clusters.SequenceEqual(Enumerable.Range(0, model.NumberOfComponents)))
            LogTerms = _graph.Concat([.. Enumerable.Range(0, model.NumberOfClusters).Select(SumOfCluster)], 0);
    }

    /// <summary>log(weight × density): clusters × rows × 1.</summary>
    public OnnxValue LogTerms { get; private set; }

    /// <summary>For each row, NaN if it cannot be scored and otherwise 0; null if every row can be.</summary>
    public OnnxValue? Unscored { get; private set; }

    /// <summary>Components × 1 × the values.</summary>
    private OnnxValue PerComponent(Func<Margins, IEnumerable<double>> values)
    {
        double[] all = [.. _model.Densities.SelectMany(density => values(density.Margins))];
        return _graph.Constant(all, _model.NumberOfComponents, 1, all.Length / _model.NumberOfComponents);
    }

    /// <summary>1 × rows × 1. Terms are kept finite, since two of −∞ would have no difference.</summary>
    private OnnxValue SumOfCluster(int cluster) =>
        LogTerms
            .Take(0, [.. _model.Clusters.Index().Where(each => each.Item == cluster).Select(each => (long)each.Index)])
            .Apply("Max", double.MinValue / 2)
            .LogSumExp()
            .Reshape(1, -1, 1);

    private void Add(OnnxValue terms) => LogTerms += terms.Reduce("Sum", -1);

    private void AddLevels(int feature, LevelCoding coding)
    {
        var (levels, present) = _cells.Levels(feature, coding);
        int line = _model.Coding.LinesOf(feature).Code;
        Add(
            _graph.Concat([levels, present - levels.Reduce("Sum", 1)], 1)
                * PerComponent(margins =>
                    [
                        .. margins.AtLine(line).ToArray().Select(share => Math.Log(share * (1 - coding.Unseen))),
                        .. coding.HasPool ? [] : new[] { Math.Log(coding.Unseen) },
                    ]
                )
        );
    }

    private void AddNumbers(bool sparse)
    {
        NumberCoding[] codings = sparse ? _model.Coding.Sparse : _model.Coding.Joint;
        if (codings is [])
            return;

        int[] features =
        [
            .. _model
                .Coding.Features.Index()
                .Where(each => each.Item is NumberCoding own && own.IsSparse == sparse)
                .Select(each => each.Index),
        ];
        Lines[] lines = Array.ConvertAll(features, _model.Coding.LinesOf);
        OnnxValue Each(Func<NumberCoding, double> value) => _graph.Constant(codings.Select(value), 1, codings.Length);
        OnnxValue Flags(int code) =>
            PerComponent(margins => lines.Select(own => own.Code < 0 ? 0 : Math.Log(margins.AtLine(own.Code)[code])));

        OnnxValue raw = _cells.Numbers(features),
            piled = raw.IsNumber([.. codings.Select(coding => coding.Pile ?? double.NaN)]),
            observed = raw.IsNaN().AsNumber().Complement() - piled,
            y =
                (
                    _graph.Node("Where", [raw.IsNaN(), Each(coding => coding.Warp.Origin), raw])
                    - Each(coding => coding.Warp.Origin)
                ) / Each(coding => coding.Warp.Width),
            tail = y.Apply("Max", 0) * Each(coding => coding.Warp.IsSkewed ? 1 : 0),
            log = (tail + 1).Apply("Log"),
            powers = Each(coding => coding.Warp.Power),
            bent =
                log * Each(coding => coding.Warp.Power == 0 ? 1 : 0)
                + ((log * powers).Apply("Exp") + -1) * Each(coding => coding.Warp.Power == 0 ? 0 : 1 / coding.Warp.Power),
            flattening = log * powers.Complement(),
            values = (y - tail + bent - Each(coding => coding.Warp.Centre)) / Each(coding => coding.Warp.Scale);
        Add(
            piled * Flags(NumberCoding.OnPile)
                + observed * (Flags(NumberCoding.OffPile) + Each(coding => coding.Warp.LogSlope) - flattening)
        );

        OnnxValue unscored = y.ZeroOrNaN();
        if (sparse)
        {
            OnnxValue Parameter(Func<double, double, double> of) =>
                PerComponent(margins => lines.Select(own => of(margins.AtLine(own.Value)[1], margins.AtLine(own.Value)[2])));
            OnnxValue offset = values - Parameter((mean, _) => mean);
            Add(
                observed
                    * (
                        Parameter((_, variance) => -Math.Log(2 * Math.PI * variance) / 2)
                        - offset * offset * Parameter((_, variance) => 0.5 / variance)
                    )
            );
        }
        else
        {
            var joint = new OnnxJoint(_model, values, observed);
            LogTerms += joint.LogDensities();
            unscored += joint.Unscored();
        }

        Unscored = Unscored is { } before ? before + unscored : unscored;
    }
}
