namespace DistBootstrap.Stats.Populations;

/// <summary>Hands out the same arrays for one sample after another. Fresh large arrays would cost a full collection every few samples.</summary>
internal sealed class Arena
{
    public Pool<double> Doubles { get; } = new();

    public Pool<int> Integers { get; } = new();

    public void Reset()
    {
        Doubles.Reset();
        Integers.Reset();
    }

    internal sealed class Pool<T>
        where T : unmanaged
    {
        private readonly List<T[]> arrays = [];
        private int used;

        /// <summary>At least this long, with any contents.</summary>
        public T[] Take(int length)
        {
            if (used == arrays.Count)
            {
                arrays.Add([]);
            }

            if (arrays[used].Length < length)
            {
                arrays[used] = GC.AllocateUninitializedArray<T>(length + (length / 8));
            }

            return arrays[used++];
        }

        public void Reset() => used = 0;
    }
}
