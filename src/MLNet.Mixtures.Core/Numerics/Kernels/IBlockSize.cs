namespace MLNet.Mixtures.Numerics;

/// <summary>
/// How many features a register block holds, as a type. The JIT removes the tests on it, so one kernel body serves
/// whole blocks, the remainder, and data with only one to four features, with no padding.
/// </summary>
internal interface IBlockSize
{
    static abstract int Value { get; }
}

internal readonly struct One : IBlockSize
{
    public static int Value => 1;
}

internal readonly struct Two : IBlockSize
{
    public static int Value => 2;
}

internal readonly struct Three : IBlockSize
{
    public static int Value => 3;
}

internal readonly struct Four : IBlockSize
{
    public static int Value => 4;
}
