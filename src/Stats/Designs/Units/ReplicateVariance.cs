using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Designs.Units;

/// <summary>The variance that supplied replicates give a total: Σ c (t* − t)².</summary>
internal sealed class ReplicateVariance : TotalVariance
{
    private const int Panel = ReplicateMatrix.PanelWidth;

    /// <summary>The values that one pass over the weights holds.</summary>
    private const int MostValues = 1 << 24;

    private readonly Parallelism parallelism;
    private readonly Replication design;
    private readonly TotalsMap map;
    private readonly Lazy<SamplingUnits?> units;
    private readonly Lazy<double> df;

    public ReplicateVariance(Weighting sample, int[] groupOfRow, int groups, Parallelism parallelism)
        : base(sample, groupOfRow, groups)
    {
        this.parallelism = parallelism;
        design = sample.Replication;
        map = sample.MapTo(groupOfRow, groups);
        var movements = new Lazy<Movements>(() => new Movements(sample, ((SuppliedSource)design.Source).Matrix));
        units = new(() => UnitFinder.Find(movements.Value, design.Type.IsRandom));
        df = new(() => design.DfIsGiven ? design.Df : EffectiveDf.Of(movements.Value, parallelism));
    }

    public override SamplingUnits? Units => units.Value;

    public override double Df => df.Value;

    public override int Length => design.Count;

    public override Total[] Totals(int count, Func<int, double[]> values)
    {
        List<Total> totals = [];
        foreach (int[] batch in Enumerable.Range(0, count).Chunk(Math.Max(Panel, MostValues / Math.Max(Groups, design.Source.Count))))
        {
            double[][] columns = parallelism.Worth(8.0 * batch.Length * Groups).Map(batch.Length, j => values(batch[j]));
            Total[] own = Array.ConvertAll(columns, column => Total.Of(Weights, column, new double[design.Count]));
            ILaneFactory<Total[]> pass = design.Source is SuppliedSource supplied
                ? new SuppliedTotals(supplied.Matrix, map, columns, own, parallelism)
                : new Pass(this, LaneMatrix.OfRows(columns, Groups), own);
            totals.AddRange(LaneWidth.Create(pass, LaneWidth.Widest));
        }

        totals.ForEach(total => design.Deviate(total.Deviations, total.Value));
        return [.. totals];
    }

    /// <summary>For calibrated replicates, which come only a whole panel at a time.</summary>
    private sealed unsafe class Pass(ReplicateVariance variance, LaneMatrix values, Total[] totals) : ILaneFactory<Total[]>
    {
        private readonly Replication design = variance.design;

        public Total[] Create<T>()
            where T : unmanaged, ILanes<T>
        {
            int panels = ReplicateMatrix.PanelsFor(design.Count);
            variance.parallelism.Worth(8.0 * panels * design.Source.Count).Share(panels, Run<T>);
            return totals;
        }

        private void Run<T>(IEnumerable<int> panels)
            where T : unmanaged, ILanes<T>
        {
            using var memory = new LaneMemory();
            double* factors = memory.Take<double>((long)design.Source.Count * Panel);
            T* weights = memory.Take<T>(values.Columns);
            T* sums = memory.Take<T>(LaneMatrix.Room(values.Rows));
            foreach (int panel in panels)
            {
                design.Source.Fill(panel, new Span<double>(factors, design.Source.Count * Panel));
                for (int lane = 0, b = panel * Panel; lane < Panel && b < design.Count; lane++, b++)
                {
                    if (lane % T.Count == 0)
                    {
                        variance.map.Apply(factors + lane, weights);
                        values.Apply(weights, sums);
                    }

                    for (int j = 0; j < totals.Length; j++)
                    {
                        totals[j].Deviations[b] = Lane.At(sums[j], lane % T.Count);
                    }
                }
            }
        }
    }
}
