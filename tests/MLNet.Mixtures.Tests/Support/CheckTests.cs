using Xunit.Sdk;

namespace MLNet.Mixtures.Tests;

/// <summary>The shared assertions fail when they should.</summary>
public sealed class CheckTests
{
    [Theory]
    [InlineData(0.1, 0.109, 0.01)]
    [InlineData(-1000, -1009, 0.01)]
    [InlineData(3, 3, 0)]
    [InlineData(double.NegativeInfinity, double.NegativeInfinity, 0)]
    public void NearPassesWithinItsTolerance(double expected, double actual, double tolerance)
    {
        Near(expected, actual, tolerance);
        Near([1, expected], [1, actual], tolerance);
    }

    [Theory]
    [InlineData(0.1, 0.111)]
    [InlineData(-1000, -1011)]
    [InlineData(double.NaN, double.NaN)]
    [InlineData(double.NaN, 1)]
    [InlineData(1, double.NaN)]
    [InlineData(1, double.PositiveInfinity)]
    [InlineData(double.PositiveInfinity, 1)]
    [InlineData(double.PositiveInfinity, double.NegativeInfinity)]
    public void NearFailsBeyondItAndOnNaN(double expected, double actual)
    {
        Assert.Throws<FailException>(() => Near(expected, actual, 0.01));
        Assert.Throws<FailException>(() => Near([1, expected], [1, actual], 0.01));
    }

    [Fact]
    public void NearFailsOnListsOfDifferentLengths() => Assert.Throws<EqualException>(() => Near([1], [1, 2], 0.01));
}
