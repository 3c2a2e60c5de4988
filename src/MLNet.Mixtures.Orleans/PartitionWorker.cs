using System.Runtime.InteropServices;

namespace MLNet.Mixtures;

/// <summary>Holds one partition's rows on its silo, loading them at the first question, and answers from them.</summary>
internal sealed class PartitionWorker(IEnumerable<RegisteredSource> sources) : IDisposable
{
    private readonly CancellationTokenSource _cancellation = new();
    private SlabStore? _slabs;
    private LocalRows? _rows;
    private IReadOnlyList<string>? _featureNames;
    private uint _fingerprint;

    /// <summary>The view that the last question used. It is kept because it owns the cache of SAGE and CEMM.</summary>
    private RowStore? _view;
    private Mixture? _lastMixture;
    private long? _lastCachedPass;

    public Answer Answer(Question question)
    {
        try
        {
            LocalRows rows = _rows ??= Load(question);
            return question switch
            {
                { Pass: { } pass, Mixture: { } mixture } => Pass(question.Id, View(rows, question), Parameters(mixture), pass),
                { Sample: { } sample } => Sample(
                    View(rows, question),
                    sample,
                    question.Mixture is { } guide ? Parameters(guide) : null
                ),
                _ => new(_fingerprint, [], SummaryMessage.Of(rows.Summary, _featureNames)),
            };
        }
        catch (Exception exception)
        {
            return new(_fingerprint, [], Failure: $"{(_rows is null ? "could not be loaded" : "failed")}: {exception.Message}");
        }
    }

    public void Cancel() => _cancellation.Cancel();

    /// <summary>
    /// The cancellation source has no timer or wait handle, and must stay usable for a late <see cref="Cancel"/>.
    /// </summary>
    public void Dispose()
    {
        _slabs?.Dispose();
        (_slabs, _rows, _view) = (null, null, null);
    }

    private LocalRows Load(Question question)
    {
        RegisteredSource registered =
            sources.LastOrDefault(each => each.Name == question.Source)
            ?? throw new InvalidOperationException("its silo has no such source. Call AddGaussianMixtureSource on every silo.");
        if (!registered.Source.Partitions.Contains(question.Partition))
            throw new InvalidOperationException("its silo's source does not list it. Every silo must list the same partitions.");

        MixtureOptions limits = registered.Limits.ValidatedCopy();
        limits.CancellationToken = _cancellation.Token;
        _cancellation.Token.ThrowIfCancellationRequested();
        _slabs?.Dispose();
        _slabs = limits.CreateSlabStore();
        TrainingData data = registered.Source.Load(question.Partition);
        LocalRows rows = data.Collect(limits, _slabs);

        _featureNames = data.FeatureNames;
        _fingerprint = ArchiveReader.Checksum(
            MemoryMarshal.AsBytes<double>([
                rows.Summary.Count,
                rows.TotalWeight,
                .. rows.Summary.Minimums,
                .. rows.Summary.Maximums,
            ])
        );
        return rows;
    }

    private RowStore View(LocalRows rows, Question question)
    {
        int[] features = question.Features ?? rows.Store.Layout.Columns;
        return _view?.Layout.Columns.AsSpan().SequenceEqual(features) == true ? _view : _view = rows.Store.Project(features);
    }

    private Mixture Parameters(ComponentMessage[] components) =>
        _lastMixture = new Mixture(
            components.Select((component, j) => component.ToComponent(_lastMixture?.ElementAtOrDefault(j)))
        );

    private Answer Pass(long id, RowStore rows, Mixture mixture, PassMessage pass)
    {
        if (pass.Cached)
        {
            if (pass.Follows is null)
                rows.ForgetDensities();
            else if (pass.Follows != _lastCachedPass)
                return new(_fingerprint, [], LostCache: true);
            _lastCachedPass = id;
        }

        return new(
            _fingerprint,
            rows.Pass(mixture, new PassRequest((ScatterKind)pass.Scatter, pass.Component, pass.Cached)).Values
        );
    }

    private Answer Sample(RowStore rows, SampleMessage sample, Mixture? guide) =>
        new(
            _fingerprint,
            [
                .. RowSampler
                    .Sample(rows, sample.Size, sample.Seed, guide)
                    .Rows()
                    .SelectMany(row => (double[])[row.Weight, row.Label, .. row.Values]),
            ]
        );
}
