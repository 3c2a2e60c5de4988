using System.Runtime.InteropServices;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>Labelled pictures, from scikit-learn and from Debian's dataset-fashion-mnist.</summary>
internal static class PictureSet
{
    /// <summary>"digits", or Fashion-MNIST's "train" or "t10k"; null if it is not installed.</summary>
    public static LabelledSet? Load(string name, Peers peers)
    {
        string path = peers.NewFile(name);
        if (peers.ScikitLearn(1, "pictures", name, path) is not [> 0 and double pixels])
            return null;

        float[][] lines = [.. MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(path)).ToArray().Chunk((int)pixels + 1)];
        return new(
            name,
            [.. lines.Select(line => Array.ConvertAll(line[..^1], value => (double)value))],
            [.. lines.Select(line => (int)line[^1])],
            []
        );
    }
}
