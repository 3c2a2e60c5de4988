using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Distributions;

/// <summary>The density of a table's joint features as ONNX nodes, over those that each row has.</summary>
/// <param name="mixture">The parameters.</param>
/// <param name="hasPointMass">For each feature, whether it has one. It is then missing wherever a row lies on that.</param>
/// <param name="values">Rows × features, with any finite number where a value is missing.</param>
/// <param name="observed">Rows × features: 1, or 0 for a missing value.</param>
internal sealed class OnnxJoint(Mixture mixture, bool[] hasPointMass, OnnxValue values, OnnxValue observed)
{
    /// <summary>
    /// A graph pays for every value that a row could lack, with the cube of their number. Beyond this, only a point mass can
    /// leave one missing.
    /// </summary>
    private const int MostMissing = 32;

    private readonly Mixture _cores = mixture.WithDensities(density => density.Core!);
    private readonly OnnxGraph _graph = values.Graph;

    private bool IsDiagonal => _cores[0].Density is MatrixGaussian { Covariance.IsDiagonal: true };

    /// <summary>The features that may be missing.</summary>
    private long[] MayBeMissing =>
        [
            .. from feature in hasPointMass.Index()
            where IsDiagonal || _cores.FeatureCount <= MostMissing || feature.Item
            select (long)feature.Index,
        ];

    /// <summary>For each row, NaN if it lacks any other feature, and otherwise 0.</summary>
    public OnnxValue Unscored()
    {
        long[] features = MayBeMissing;
        OnnxValue excused = _graph.Constant(
            Enumerable.Range(0, _cores.FeatureCount).Select(f => features.Contains(f) ? 1.0 : 0),
            1,
            _cores.FeatureCount
        );
        return (observed + excused).Apply("Log").ZeroOrNaN();
    }

    /// <summary>Components × rows × 1.</summary>
    public OnnxValue LogDensities()
    {
        OnnxValue means = OnnxGaussians.PerFeature(_graph, _cores, component => component.Gaussian.Mean),
            centred = (values - means) * observed,
            distances = new OnnxGaussians(_cores, centred + means).DistancesSquared(),
            logPeaks = _graph.Constant(_cores.Select(component => component.LogPeak), _cores.Count, 1, 1);
        if (IsDiagonal)
        {
            OnnxValue logVolumes = OnnxGaussians.PerFeature(_graph, _cores, component =>
                [.. component.Density.Precisions.Select(each => Math.Log(2 * Math.PI / each) / 2)]
            );
            logPeaks += (observed.Complement() * logVolumes).Reduce("Sum", 2);
        }
        else if (MayBeMissing is [_, ..] features)
        {
            var (explained, logVolume) = Eliminate(centred, features);
            (distances, logPeaks) = ((distances - explained).Apply("Max", 0), logPeaks + logVolume);
        }

        return logPeaks + mixture[0].Density.Joint!.ExportFalloff(distances, observed);
    }

    /// <summary>
    /// With P = Σ⁻¹, the missing features m at their means and b = P (y − μ), the distance falls by b(m)ᵀ P(m,m)⁻¹ b(m), and
    /// the density gains √|2π P(m,m)⁻¹|. Gaussian elimination gives both, on a matrix that is the identity where a row has
    /// no missing value.
    /// </summary>
    private (OnnxValue Explained, OnnxValue LogVolume) Eliminate(OnnxValue centred, long[] features)
    {
        double[] Column(Gaussian gaussian, long feature)
        {
            var (unit, column) = (new double[gaussian.FeatureCount], new double[gaussian.FeatureCount]);
            unit[feature] = 1;
            gaussian.Solve(unit, column);
            return column;
        }

        // The matrix is components × rows × missing × missing.
        int size = features.Length;
        double[][][] columns =
        [
            .. _cores.Select(component => Array.ConvertAll(features, feature => Column(component.Gaussian, feature))),
        ];
        OnnxValue missing = observed.Take(1, features).Complement(),
            block = _graph.Constant(
                from own in columns
                from column in own
                from feature in features
                select column[feature],
                _cores.Count,
                1,
                size,
                size
            ),
            identity = _graph.Constant(Enumerable.Range(0, size * size).Select(i => i / size == i % size ? 1.0 : 0), size, size),
            matrix = (block - identity) * missing.Reshape(-1, size, 1) * missing.Reshape(-1, 1, size) + identity,
            toMissing = _graph.Constant(
                from own in columns
                from f in Enumerable.Range(0, _cores.FeatureCount)
                from column in own
                select column[f],
                _cores.Count,
                _cores.FeatureCount,
                size
            ),
            pulls = centred.Apply("MatMul", toMissing) * missing,
            explained = _graph.Constant([0], 1),
            logVolume = missing.Reduce("Sum", 1) * (Math.Log(2 * Math.PI) / 2);
        for (int i = 0; i < size; i++)
        {
            OnnxValue row = matrix.Take(2, [i]),
                flat = row.Reshape(_cores.Count, -1, size),
                pivot = flat.Take(2, [i]),
                pull = pulls.Take(2, [i]);
            (explained, logVolume) = (explained + pull * pull / pivot, logVolume + pivot.Apply("Log") * -0.5);
            (pulls, matrix) = (pulls - flat * (pull / pivot), matrix - (flat / pivot).Reshape(_cores.Count, -1, size, 1) * row);
        }

        return (explained, logVolume);
    }
}
