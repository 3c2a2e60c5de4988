namespace MLNet.Mixtures.Common;

/// <summary>All that a page shows of a model and some rows.</summary>
internal abstract record PageContent;
