namespace MLNet.Mixtures.Anomalies;

/// <summary>Fits each member of one of a table's views by its plan.</summary>
internal sealed class TableViewFitter(View view, int[] rows, MemberPlan[] plans, DetectorSample sample, MemberSettings settings)
    : IViewFitter
{
    private readonly MemberFitter[] _fitters = sample.Scheduler.Map(plans, plan => new MemberFitter(plan, sample, settings));

    public View View => view;

    public int[] Rows => rows;

    public MemberFit[] Fit() => sample.Scheduler.Map(_fitters, fitter => fitter.Fit());

    public Member[] Refit(Func<int, bool> isAllowed) => sample.Scheduler.Map(_fitters, fitter => fitter.Refit(isAllowed));
}
