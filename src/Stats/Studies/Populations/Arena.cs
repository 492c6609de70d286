namespace DistBootstrap.Stats.Studies.Populations;

/// <summary>
/// Hands out the same arrays for one sample after another. Fresh large arrays would cost a full collection every few samples.
/// </summary>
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
        public T[] Take(int length) => Next(length, int.MaxValue, length + (length / 8));

        /// <summary>With any contents. It saves an allocation only while samples keep their size.</summary>
        public T[] TakeExactly(int length) => Next(length, length, length);

        public void Reset() => used = 0;

        private T[] Next(int least, int most, int otherwise)
        {
            if (used == arrays.Count)
            {
                arrays.Add([]);
            }

            if (arrays[used].Length < least || arrays[used].Length > most)
            {
                arrays[used] = GC.AllocateUninitializedArray<T>(otherwise);
            }

            return arrays[used++];
        }
    }
}
