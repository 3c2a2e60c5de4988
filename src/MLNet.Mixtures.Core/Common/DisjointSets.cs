namespace MLNet.Mixtures.Common;

/// <summary>The numbers below a count, in sets that can be joined.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly List<int>[] _sets = [.. Enumerable.Range(0, count).Select(member => new List<int> { member })];

    /// <summary>The set that a number is in, valid until the next join. Its first member stands for it.</summary>
    public IReadOnlyList<int> this[int member] => _sets[member];

    public static DisjointSets Of(int count, IEnumerable<(int One, int Other)> joins)
    {
        var sets = new DisjointSets(count);
        foreach (var (one, other) in joins)
            sets.Join(one, other);
        return sets;
    }

    public int SizeOf(int member) => _sets[member].Count;

    public bool AreJoined(int one, int other) => _sets[one] == _sets[other];

    /// <summary>Returns whether they were apart.</summary>
    public bool Join(int one, int other)
    {
        var (larger, smaller) = SizeOf(one) < SizeOf(other) ? (_sets[other], _sets[one]) : (_sets[one], _sets[other]);
        if (larger == smaller)
            return false;

        larger.AddRange(smaller);
        smaller.ForEach(member => _sets[member] = larger);
        return true;
    }

    /// <summary>The set of each number, with the sets numbered from 0 in the order of their least members.</summary>
    public int[] Numbered()
    {
        Dictionary<int, int> numbers = [];
        return Array.ConvertAll(_sets, set => numbers.TryAdd(set[0], numbers.Count) ? numbers.Count - 1 : numbers[set[0]]);
    }
}
