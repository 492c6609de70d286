using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Stats.Inference.Pooling;

/// <summary>An analysis's own table that can combine its contents over imputations, whose labels are known to match.</summary>
internal interface IPooledTable
{
    TableContents Pool(TableContents[] each);
}
