using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Jobs;
using DistBootstrap.Stats.Lanes;
using DistBootstrap.Stats.Replicates;

namespace DistBootstrap.Stats.Tables;

/// <summary>A table's replicate statistics, for one vector of replicates.</summary>
internal sealed unsafe class TableKernel<T> : IPanelKernel
    where T : unmanaged, ILanes<T>
{
    private readonly TableModel model;
    private readonly TableFits fits;
    private readonly int cells;
    private readonly T* output;
    private readonly T* proportions;
    private readonly T* larger;
    private readonly T* expected;
    private readonly T* margins;
    private readonly double[] reciprocals;
    private readonly LaneProportionalFit<T>? largerFit;
    private readonly LaneProportionalFit<T>? smallerFit;

    public TableKernel(TableModel model, LaneMemory memory)
    {
        (this.model, fits, cells) = (model, model.Fits, model.Fits.Shape.Cells);
        output = memory.Take<T>(TableModel.ProportionsAt + cells);
        proportions = larger = output + TableModel.ProportionsAt;
        expected = memory.Take<T>(cells);
        margins = memory.Take<T>(fits.Shape.Levels.Sum());
        reciprocals = Array.ConvertAll(fits.Kind == TableKind.GoodnessOfFit ? fits.LargerFit : fits.SmallerFit, cell => cell > 0 ? 1 / cell : 0);
        if (fits.Kind == TableKind.Loglinear)
        {
            smallerFit = new LaneProportionalFit<T>(fits.Shape, fits.Smaller, fits.LargerFit, memory);
            largerFit = fits.IsSaturated ? null : new LaneProportionalFit<T>(fits.Shape, fits.Larger, fits.LargerFit, memory);
            larger = fits.IsSaturated ? proportions : memory.Take<T>(cells);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(double* factors, Span<double> results)
    {
        T total = model.Map.Apply(factors, proportions);
        T weighted = total > 0;
        T share = T.Select(weighted, 1 / total, double.NaN);
        T negative = default;
        for (int cell = 0; cell < cells; cell++)
        {
            proportions[cell] *= share;
            negative |= proportions[cell] < 0;
        }

        T unfitted = default;
        T pearson = fits.Kind switch
        {
            TableKind.GoodnessOfFit => GoodnessOfFit(),
            TableKind.Independence => Independence(),
            _ => Loglinear(weighted & ~negative, out unfitted),
        };
        T ratio = Ratio(out T impossible);
        T status = T.Select(negative | impossible, (int)ReplicateStatus.ImpossibleCell, unfitted & (int)ReplicateStatus.NotConverged);
        output[0] = T.Select(weighted, status, (int)ReplicateStatus.NoWeight);

        // A negative cell has no logarithm, but the direct forms of X² are still defined.
        T computed = *output < 1;
        output[TableModel.PearsonAt] = T.Select(smallerFit is null ? weighted : computed, pearson * model.SampleSize, double.NaN);
        output[TableModel.RatioAt] = T.Select(computed, T.Max(default, ratio * (2.0 * model.SampleSize)), double.NaN);
        output[TableModel.TotalAt] = total;
        Lane.Scatter(output, model.Width, results);
    }

    // Each of the three returns X²/n, and leaves in `expected` the table that G² compares with.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T GoodnessOfFit()
    {
        T pearson = default;
        for (int cell = 0; cell < cells; cell++)
        {
            expected[cell] = fits.LargerFit[cell];
            T gap = proportions[cell] - expected[cell];
            pearson = T.Fma(gap * gap, reciprocals[cell], pearson);
        }

        return pearson;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Independence()
    {
        (int rows, int columns) = (fits.Shape.Levels[0], fits.Shape.Levels[1]);
        (double[] observed, double[] independent) = (fits.LargerFit, fits.SmallerFit);
        T* rowTotals = margins;
        T* columnTotals = margins + rows;
        for (int j = 0, cell = 0; j < columns; j++)
        {
            T sum = default;
            for (int i = 0; i < rows; i++, cell++)
            {
                sum += proportions[cell];
                rowTotals[i] = j == 0 ? proportions[cell] : rowTotals[i] + proportions[cell];
            }

            columnTotals[j] = sum;
        }

        T pearson = default;
        for (int j = 0, cell = 0; j < columns; j++)
        {
            for (int i = 0; i < rows; i++, cell++)
            {
                T product = rowTotals[i] * columnTotals[j];
                T gap = proportions[cell] - product - (observed[cell] - independent[cell]);
                pearson = T.Fma(gap * gap, reciprocals[cell], pearson);
                expected[cell] = product * (observed[cell] * reciprocals[cell]);
            }
        }

        return pearson;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Loglinear(T live, out T unfitted)
    {
        unfitted = smallerFit!.Fit(proportions, live, expected) | (largerFit is null ? default : largerFit.Fit(proportions, live, larger));
        T pearson = default;
        for (int cell = 0; cell < cells; cell++)
        {
            T gap = larger[cell] - expected[cell];
            pearson += (expected[cell] > 0) & (gap * gap / expected[cell]);
        }

        return pearson;
    }

    // Σ p log(p/q) − (p − q), whose every term is positive.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Ratio(out T impossible)
    {
        (T sum, T stranded) = (default, default);
        for (int cell = 0; cell < cells; cell++)
        {
            (T p, T q) = (larger[cell], expected[cell]);
            T both = (p > 0) & (q > 0);
            stranded |= (p > 1e-10) & ~both;
            sum += T.Fma(p, both & LaneMath.Log(p / q), q - p);
        }

        impossible = stranded;
        return sum;
    }
}
