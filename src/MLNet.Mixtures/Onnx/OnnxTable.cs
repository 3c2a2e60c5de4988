using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Onnx;

/// <summary>What <see cref="TableCoding"/> does to a row, as ONNX nodes. The blocks give those of their densities.</summary>
internal sealed class OnnxTable
{
    private readonly FittedMixture _model;
    private readonly OnnxCells _cells;
    private readonly OnnxGraph _graph;

    public OnnxTable(FittedMixture model, OnnxCells cells)
    {
        (_model, _cells, _graph) = (model, cells, cells.Graph);
        LogTerms = _graph.Constant(model.Mixture.Select(component => Math.Log(component.Weight)), model.Mixture.Count, 1, 1);
        foreach (var (feature, coding) in model.Coding.Features.Index())
        {
            if (coding is LevelCoding levels)
                AddLevels(feature, levels);
        }

        if (
            model.Coding.Features.Index().Where(each => each.Item is NumberCoding).Select(each => each.Index).ToArray()
            is [_, ..] numbers
        )
        {
            AddNumbers(numbers);
        }
        if (!model.Clusters.SequenceEqual(Enumerable.Range(0, model.Mixture.Count)))
            LogTerms = _graph.Concat([.. Enumerable.Range(0, model.NumberOfClusters).Select(SumOfCluster)], 0);
    }

    /// <summary>log(weight × density): clusters × rows × 1.</summary>
    public OnnxValue LogTerms { get; private set; }

    /// <summary>For each row, NaN if it cannot be scored and otherwise 0; null if every row can be.</summary>
    public OnnxValue? Unscored { get; private set; }

    /// <summary>1 × rows × 1. Terms are kept finite, since two of −∞ would have no difference.</summary>
    private OnnxValue SumOfCluster(int cluster) =>
        LogTerms
            .Take(0, [.. _model.Clusters.Index().Where(each => each.Item == cluster).Select(each => (long)each.Index)])
            .Apply("Max", double.MinValue / 2)
            .LogSumExp()
            .Reshape(1, -1, 1);

    /// <summary>The log-density of the independent feature on a line of an encoded row.</summary>
    private OnnxValue LogDensity(int line, OnnxValue values) =>
        _model
            .Coding.Layout.AtLine(line)
            .Block.Export(values, Array.ConvertAll(_model.Densities, density => density.Independent.AtLine(line).ToArray()));

    private void AddLevels(int feature, LevelCoding coding)
    {
        var (levels, present) = _cells.Levels(feature, coding);
        OnnxValue known = levels.Reduce("Sum", 1),
            other = present - known;
        int line = _model.Coding.LinesOf(feature).Code;
        LogTerms += coding.HasPool
            ? LogDensity(line, _graph.Concat([levels, other], 1))
            : LogDensity(line, levels) + known * Math.Log(1 - coding.Unseen) + other * Math.Log(coding.Unseen);
    }

    private void AddNumbers(int[] features)
    {
        NumberCoding[] codings = Array.ConvertAll(features, f => (NumberCoding)_model.Coding.Features[f]);
        var (atPointMass, observed, values) = Encode(_cells.Numbers(features), codings);
        foreach (var (i, coding) in codings.Index().Where(each => each.Item is not { IsJoint: true, PointMass: null }))
        {
            var (lines, isObserved) = (_model.Coding.LinesOf(features[i]), observed.Take(1, [i]));
            if (coding.PointMass is not null)
                LogTerms += LogDensity(lines.Code, _graph.Concat([atPointMass.Take(1, [i]), isObserved], 1));
            if (coding.Block is not { } block)
                continue;

            OnnxValue value = values.Take(1, [i]);
            if (block.ExportSupport(value) is { } isSupported)
            {
                (Unscored, value) = (
                    Unscored + (isSupported + isObserved.Complement()).Apply("Log").ZeroOrNaN(),
                    value * isSupported
                );
            }
            LogTerms += isObserved * LogDensity(lines.Value, value);
        }

        if (codings.Index().Where(each => each.Item.IsJoint).Select(each => (long)each.Index).ToArray() is [_, ..] places)
        {
            var joint = new OnnxJoint(
                _model.Mixture,
                Array.ConvertAll(_model.Coding.Joint, coding => coding.PointMass is not null),
                values.Take(1, places),
                observed.Take(1, places)
            );
            (LogTerms, Unscored) = (LogTerms + joint.LogDensities(), Unscored + joint.Unscored());
        }
    }

    /// <summary>Adds the log of each map's slope. The results are rows × features, and the first two are 1 or 0.</summary>
    private (OnnxValue AtPointMass, OnnxValue Observed, OnnxValue Values) Encode(OnnxValue raw, NumberCoding[] codings)
    {
        OnnxValue Each(Func<NumberCoding, double> value) => _graph.Constant(codings.Select(value), 1, codings.Length);
        OnnxValue atPointMass = raw.IsNumber([.. codings.Select(coding => coding.PointMass ?? double.NaN)]),
            observed = raw.IsNaN().AsNumber().Complement() - atPointMass,
            origins = Each(coding => coding.Transform.Origin),
            y = (_graph.Node("Where", [raw.IsNaN(), origins, raw]) - origins) / Each(coding => coding.Transform.Width),
            tail = y.Apply("Max", 0) * Each(coding => coding.Transform.IsSkewed ? 1 : 0),
            log = (tail + 1).Apply("Log"),
            powers = Each(coding => coding.Transform.Power),
            bent =
                log * Each(coding => coding.Transform.Power == 0 ? 1 : 0)
                + ((log * powers).Apply("Exp") + -1)
                    * Each(coding => coding.Transform.Power == 0 ? 0 : 1 / coding.Transform.Power);
        LogTerms += (observed * (Each(coding => coding.Transform.LogSlope) - log * powers.Complement())).Reduce("Sum", 1);
        Unscored = y.ZeroOrNaN();
        return (
            atPointMass,
            observed,
            (y - tail + bent - Each(coding => coding.Transform.Centre)) / Each(coding => coding.Transform.Scale)
        );
    }
}
