using System.Runtime.InteropServices;
using MLNet.Mixtures.Api;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures;

/// <summary>Holds one partition's rows on its silo, and answers from them. One thread uses it at a time.</summary>
internal sealed class PartitionWorker(IEnumerable<RegisteredSource> sources) : IDisposable
{
    private readonly CancellationTokenSource _cancellation = new();
    private SlabStore? _slabs;
    private Loaded? _loaded;
    private Encoding? _encoding;
    private uint _fingerprint;
    private string? _failure;

    /// <summary>The view that the last question used. It is kept because it owns the cache of SAGE and CEMM.</summary>
    private RowStore? _view;
    private Mixture? _lastMixture;
    private long? _lastCachedPass;
    private (long Id, Shortcut Shortcut)? _shortcut;

    /// <summary>Loads the rows that a question is about. If that fails, every answer says why.</summary>
    public void Load(Question question)
    {
        try
        {
            _loaded = Read(question);
        }
        catch (Exception exception)
        {
            _failure = exception.Message;
        }
    }

    /// <param name="question">The question.</param>
    /// <param name="parameters">The whole run of its mixture, if it has one.</param>
    public Answer Answer(Question question, double[]? parameters)
    {
        if (_loaded is not { Rows: var rows } loaded)
            return new(_fingerprint, Failure: $"could not be loaded: {_failure}");

        try
        {
            using var scope = rows.Store.Scheduler.Cancellation.Enter();
            Encoding? encoding = question.View.Coding is { } coding ? Encoded(rows, coding) : null;
            rows = (LocalRows?)encoding?.Encoded.Rows ?? rows;

            // A view of only some features is one of a table's joint ones.
            BlockLayout? layout = question.View.Features is null ? encoding?.Layout : null;
            Mixture? mixture = parameters is null ? null : _lastMixture = Wire.MixtureOf(parameters, _lastMixture, layout);
            return question switch
            {
                { Pass: { } pass } => Pass(question.Id, View(rows, question.View), mixture!, pass),
                { Sample: { } sample } => Sample(View(rows, question.View), sample, mixture),
                { AsksTexts: true } => With(loaded.Texts.ToRun()),
                _ => new(_fingerprint, Summary: Summary(rows, loaded, encoding?.Encoded)),
            };
        }
        catch (Exception exception)
        {
            return new(_fingerprint, Failure: $"failed: {exception.Message}");
        }
    }

    public void Cancel() => _cancellation.Cancel();

    /// <summary>
    /// The cancellation source has no timer or wait handle, and must stay usable for a late <see cref="Cancel"/>.
    /// </summary>
    public void Dispose()
    {
        _slabs?.Dispose();
        (_slabs, _loaded, _encoding, _view, _lastMixture, _shortcut) = (null, null, null, null, null, null);
    }

    private static SummaryMessage Summary(LocalRows rows, Loaded loaded, EncodedRows? encoded) =>
        SummaryMessage.Of(rows.Summary) with
        {
            CellTypes = loaded.CellTypes,
            MeanLogFactor = encoded?.MeanLogFactor ?? 0,
            Unseen = encoded?.Unseen,
        };

    private Loaded Read(Question question)
    {
        _cancellation.Token.ThrowIfCancellationRequested();
        RegisteredSource registered = sources.LastOrDefault(each => each.Name == question.Source)
            ?? throw new InvalidOperationException("its silo has no such source. Call AddGaussianMixtureSource on every silo.");
        if (!registered.Partitions().Contains(question.Partition))
            throw new InvalidOperationException("its silo's source does not list it. Every silo must list the same partitions.");

        MixtureOptions limits = registered.Limits.ValidatedCopy();
        (limits.CancellationToken, limits.ThreadSource) = (_cancellation.Token, BoundedThreads.Passes);
        _slabs = FitResources.SlabsOf(limits);
        Loaded loaded = registered.Load(question.Partition, limits, _slabs);
        LocalRows rows = loaded.Rows;
        _fingerprint = ArchiveReader.Checksum(
            MemoryMarshal.AsBytes<double>([
                rows.Summary.Count,
                rows.TotalWeight,
                .. rows.Summary.Minimums,
                .. rows.Summary.Maximums,
            ])
        );
        return loaded;
    }

    /// <summary>Every question carries the coding, so a partition that is loaded again needs no more.</summary>
    private Encoding Encoded(LocalRows raw, string text)
    {
        if (_encoding?.Text == text)
            return _encoding;

        TableCoding coding = Wire.CodingOf(text);
        return _encoding = new(text, EncodedRows.Of(raw.Store, coding, raw.Store.Slabs), coding.Layout);
    }

    private RowStore View(LocalRows rows, ViewMessage view)
    {
        int[] features = view.Features ?? rows.Store.Layout.Columns;
        return
            _view?.RowGroups == rows.Store.RowGroups
            && _view.Layout is var last
            && last.Columns.AsSpan().SequenceEqual(features)
            && last.HidesLabels == view.HidesLabels
            ? _view
            : _view = (view.HidesLabels ? rows.Store.WithoutLabels() : rows.Store).Project(features);
    }

    private Answer Pass(long id, RowStore rows, Mixture mixture, PassMessage pass)
    {
        if (pass.Shortcut == id)
        {
            _shortcut?.Shortcut.Dispose();
            _shortcut = (id, new Shortcut());
        }

        if (pass.Shortcut is not null && pass.Shortcut != _shortcut?.Id)
            return new(_fingerprint, LostCache: true);
        if (pass.Cached)
        {
            if (pass.Follows is null)
                rows.ForgetDensities();
            else if (pass.Follows != _lastCachedPass)
                return new(_fingerprint, LostCache: true);
            _lastCachedPass = id;
        }

        var request = new PassRequest(
            (ScatterKind)pass.Scatter,
            pass.Components is [int start, int end] ? start..end : null,
            pass.Cached,
            pass.Shortcut is null ? null : _shortcut?.Shortcut
        );
        return With(rows.Pass(mixture, request).Values);
    }

    private Answer Sample(RowStore rows, SampleMessage sample, Mixture? guide) =>
        With([
            .. RowSampler
                .Sample(rows, sample.Size, sample.Seed, guide)
                .Rows()
                .SelectMany(row => (double[])[row.Weight, row.Label, .. row.Values]),
        ]);

    private Answer With(double[] values) => new(_fingerprint, new Piece(0, values.Length, values));

    private sealed record Encoding(string Text, EncodedRows Encoded, BlockLayout Layout);
}
