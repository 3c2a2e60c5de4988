using MathNet.Numerics.RootFinding;

namespace MLNet.Mixtures.Distributions;

/// <summary>The M-step of t components whose scale matrices have some structure, and which share their degrees of freedom.</summary>
internal sealed class StudentEstimator(Estimator cores) : Estimator
{
    public override bool ForbidsFloor => cores.ForbidsFloor;

    public override Density UpdateCentre(Density density, Moments moments) =>
        new Student(((Student)density).Core.WithMean(((StudentMoments)moments).Weighted.Mean), ((Student)density).Nu);

    public override Density[] UpdateSpreads(Density[] densities, Moments[] moments)
    {
        Gaussian[] before = Array.ConvertAll(densities, density => density.Core!);
        StudentMoments[] own = [.. moments.Cast<StudentMoments>()];
        double freedom = FreedomWith(own.Sum(each => each.Support * each.MeanTail) / own.Sum(each => each.Support));
        return
        [
            .. cores
                .UpdateSpreads([.. before], [.. own.Zip(before, (each, core) => each.About(core.Mean))])
                .Select(core => new Student(core.Core!, freedom)),
        ];
    }

    public override Moments MomentsOf(Density density, double support) =>
        new StudentMoments(
            support,
            (MatrixMoments)cores.MomentsOf(((Student)density).Core, support),
            Student.MeanTail(((Student)density).Nu)
        );

    /// <summary>The inverse of <see cref="Student.MeanTail"/>, which rises with ν.</summary>
    private static double FreedomWith(double meanTail) =>
        meanTail <= Student.MeanTail(Student.LeastFreedom) ? Student.LeastFreedom
        : meanTail >= Student.MeanTail(Student.MostFreedom) ? Student.MostFreedom
        : 1
            / Brent.FindRoot(
                inverse => Student.MeanTail(1 / inverse) - meanTail,
                1 / Student.MostFreedom,
                1 / Student.LeastFreedom,
                accuracy: 1e-13
            );
}
