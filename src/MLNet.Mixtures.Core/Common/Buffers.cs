namespace MLNet.Mixtures.Common;

/// <summary>Arrays that are reused from one piece of work to the next.</summary>
internal static class Buffers
{
    /// <summary>Replaces an array that is too short, with some room to spare. Its contents are then lost.</summary>
    public static T[] Grow<T>(ref T[] array, int length) =>
        array.Length >= length ? array : array = new T[Math.Min(Array.MaxLength, length + length / 8L)];
}
