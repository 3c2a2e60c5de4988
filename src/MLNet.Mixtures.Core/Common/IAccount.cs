namespace MLNet.Mixtures.Common;

/// <summary>What is logged at the end of some work. Its <see cref="object.ToString"/> is a summary that costs little beside that work.</summary>
internal interface IAccount
{
    IReadOnlyList<string> Warnings { get; }
}
