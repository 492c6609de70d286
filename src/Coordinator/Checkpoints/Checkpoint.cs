using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Inference.Jobs;
using Microsoft.Data.Sqlite;

namespace DistBootstrap.Coordinator.Checkpoints;

/// <summary>
/// The results of a job's first units, in SQLite. They are appended in unit order, in transactions, so whatever stops a run, the
/// file holds a whole prefix. docs/formats.md describes it.
/// </summary>
internal sealed class Checkpoint : IDisposable
{
    public const string FileName = "checkpoint.sqlite";
    public const int Format = 2;

    private const int ApplicationId = 0x44425354;
    private const int Corrupt = 11;
    private const int NotADatabase = 26;
    private const int NeedsRollback = 776;
    private const int CannotLock = 3850;

    /// <summary>A reader holds the writer up, so it reads this much at a time.</summary>
    private const int BytesReadAtOnce = 16 << 20;

    private readonly string path;
    private readonly SqliteConnection connection;

    private Checkpoint(string folder, SqliteOpenMode mode)
    {
        path = Path.Combine(folder, FileName);
        connection = new SqliteConnection(
            new SqliteConnectionStringBuilder
            {
                DataSource = path,
                Mode = mode,
                Pooling = false,
            }.ToString()
        );
    }

    /// <summary>How many units are stored.</summary>
    public long Units { get; private set; }

    /// <summary>What their numbers mean, which is fixed when the checkpoint is started.</summary>
    public ResultLayout Layout { get; private set; } = ResultLayout.Unrecorded;

    /// <summary>Starts a checkpoint, or takes up the one there if it is of the same run.</summary>
    /// <param name="folder">Already locked by the caller.</param>
    /// <param name="identity">Everything that decides the results, by the name that the user knows it by.</param>
    /// <param name="layout">For a new checkpoint. One that exists keeps its own.</param>
    public static Checkpoint Open(string folder, IReadOnlyDictionary<string, string> identity, ResultLayout layout) =>
        Connect(folder, SqliteOpenMode.ReadWriteCreate, checkpoint =>
        {
            if (checkpoint.Scalar("SELECT count(*) FROM sqlite_master") == 0)
            {
                checkpoint.Create(identity, layout);
            }

            checkpoint.Verify();
            checkpoint.RequireSame(identity, folder);

            // A write-ahead log needs memory that every reader shares, which a network folder cannot give.
            checkpoint.Execute("PRAGMA journal_mode = DELETE; PRAGMA synchronous = FULL");
        });

    /// <summary>Opens a checkpoint only to read it, which is safe while its run goes on.</summary>
    public static Checkpoint Inspect(string folder)
    {
        try
        {
            return Connect(folder, SqliteOpenMode.ReadOnly, checkpoint => checkpoint.Verify());
        }
        catch (IOException failure) when (failure.InnerException is SqliteException { SqliteExtendedErrorCode: NeedsRollback })
        {
            // A run died while committing, or is committing on a machine whose locks we cannot see. Only the first may be undone.
            using var unused = new RunFolder(folder);
            return Connect(folder, SqliteOpenMode.ReadWrite, checkpoint => checkpoint.Verify());
        }
    }

    /// <summary>Stores something that a report needs, which is free to change between runs.</summary>
    public void Keep(string name, byte[] context) => Guard(() => Execute("INSERT OR REPLACE INTO context VALUES ($0, $1)", name, context));

    public byte[]? Context(string name) =>
        Guard(() => Query("SELECT value FROM context WHERE name = $0", row => (byte[])row[0], name).FirstOrDefault());

    /// <summary>Folds the units that were stored when it was opened.</summary>
    public void Replay(int width, Action<long, double[]> fold)
    {
        for (long next = 0; next < Units;)
        {
            foreach (double[] results in Guard(() => ReadFrom(next, width)))
            {
                fold(next, results);
                next += results.Length / width;
            }
        }
    }

    /// <summary>The first stretch, whatever its width. Null when there is none.</summary>
    public (long Count, double[] Results)? FirstStretch() =>
        Guard(() =>
            Query("SELECT count, results FROM units WHERE first = 0", row => (row.GetInt64(0), (byte[])row[1]))
                .Select(row => ((long, double[])?)(row.Item1, MemoryMarshal.Cast<byte, double>(row.Item2.AsSpan()).ToArray()))
                .FirstOrDefault()
        );

    /// <summary>Stores the next stretches, all or none.</summary>
    public void Append(IEnumerable<double[]> stretches, int width) =>
        Guard(() =>
        {
            using SqliteTransaction transaction = connection.BeginTransaction();
            using SqliteCommand insert = Command("INSERT INTO units VALUES ($0, $1, $2, $3)", 0, 0, 0, 0);
            long next = Units;
            byte[] bytes = [];
            foreach (double[] results in stretches)
            {
                ReadOnlySpan<byte> own = MemoryMarshal.AsBytes(results.AsSpan());
                bytes = bytes.Length < own.Length ? new byte[2 * own.Length] : bytes;
                own.CopyTo(bytes);
                (insert.Parameters[0].Value, insert.Parameters[1].Value) = (next, results.Length / width);
                (insert.Parameters[2].Value, insert.Parameters[2].Size, insert.Parameters[3].Value) = (bytes, own.Length, Hash(own));
                insert.ExecuteNonQuery();
                next += results.Length / width;
            }

            transaction.Commit();
            return Units = next;
        });

    public void Dispose() => connection.Dispose();

    private static long Hash(ReadOnlySpan<byte> bytes) => (long)XxHash3.HashToUInt64(bytes);

    private static Checkpoint Connect(string folder, SqliteOpenMode mode, Action<Checkpoint> prepare)
    {
        var checkpoint = new Checkpoint(folder, mode);
        try
        {
            return checkpoint.Guard(() =>
            {
                checkpoint.connection.Open();
                prepare(checkpoint);
                return checkpoint;
            });
        }
        catch
        {
            checkpoint.Dispose();
            throw;
        }
    }

    private void Create(IReadOnlyDictionary<string, string> identity, ResultLayout layout)
    {
        Execute("PRAGMA page_size = 16384; BEGIN");
        Execute(
            $"""
            PRAGMA application_id = {ApplicationId};
            PRAGMA user_version = {Format};
            CREATE TABLE identity (name TEXT PRIMARY KEY, value TEXT NOT NULL);
            CREATE TABLE layout (part INTEGER, position INTEGER, subject TEXT, quantity TEXT, PRIMARY KEY (part, position));
            CREATE TABLE context (name TEXT PRIMARY KEY, value BLOB NOT NULL);
            CREATE TABLE units (first INTEGER PRIMARY KEY, count INTEGER NOT NULL, results BLOB NOT NULL, hash INTEGER NOT NULL);
            """
        );
        foreach ((string name, string value) in identity)
        {
            Execute("INSERT INTO identity VALUES ($0, $1)", name, value);
        }

        foreach ((int part, ResultColumn[] columns) in layout.Parts.Index())
        {
            foreach ((int position, ResultColumn column) in columns.Index())
            {
                Execute("INSERT INTO layout VALUES ($0, $1, $2, $3)", part, position, column.Subject, column.Quantity);
            }
        }

        Execute("COMMIT");
    }

    private void Verify()
    {
        if (Scalar("PRAGMA application_id") != ApplicationId)
        {
            throw Damaged(null);
        }

        long format = Scalar("PRAGMA user_version");
        if (format > Format)
        {
            throw new InputException(
                $"{path} has format {format}, and this version reads up to {Format}.",
                "Upgrade distbootstrap, or use another --out."
            );
        }

        Units = Scalar("SELECT coalesce((SELECT first + count FROM units ORDER BY first DESC LIMIT 1), 0)");
        Layout = format == 1 ? ResultLayout.Unrecorded : ReadLayout();
    }

    private List<double[]> ReadFrom(long next, int width)
    {
        List<double[]> stretches = [];
        long read = 0;
        foreach (
            (long first, long count, byte[] bytes, long hash) in Query(
                "SELECT first, count, results, hash FROM units WHERE first >= $0 AND first < $1 ORDER BY first",
                row => (row.GetInt64(0), row.GetInt64(1), (byte[])row[2], row.GetInt64(3)),
                next,
                Units
            ).TakeWhile(_ => read < BytesReadAtOnce)
        )
        {
            if (first != next || count == 0 || hash != Hash(bytes) || bytes.Length != count * width * sizeof(double))
            {
                throw Damaged(null);
            }

            stretches.Add(MemoryMarshal.Cast<byte, double>(bytes.AsSpan()).ToArray());
            (next, read) = (next + count, read + bytes.Length);
        }

        return stretches is [] ? throw Damaged(null) : stretches;
    }

    private ResultLayout ReadLayout()
    {
        ResultColumn[][] parts =
        [
            .. Query("SELECT part, subject, quantity FROM layout ORDER BY part, position", row =>
                    (Part: row.GetInt64(0), Column: new ResultColumn(row.GetString(1), row.GetString(2)))
                )
                .GroupBy(entry => entry.Part, (_, entries) => entries.Select(entry => entry.Column).ToArray()),
        ];

        // A run with nothing to store has one part with no columns.
        return new ResultLayout(parts is [] ? [[]] : parts);
    }

    private void RequireSame(IReadOnlyDictionary<string, string> identity, string folder)
    {
        Dictionary<string, string> stored = Query("SELECT name, value FROM identity", row => (row.GetString(0), row.GetString(1)))
            .ToDictionary();
        string[] changes =
        [
            .. identity
                .Keys.Union(stored.Keys)
                .Where(name => stored.GetValueOrDefault(name) != identity.GetValueOrDefault(name))
                .Select(name =>
                    $"{name} was {stored.GetValueOrDefault(name, "not set")} and is now {identity.GetValueOrDefault(name, "not set")}"
                ),
        ];
        if (changes.Length > 0)
        {
            throw new InputException(
                $"{folder} holds a different run: {string.Join("; ", changes.Take(8))}{(changes.Length > 8 ? "; and more" : "")}.",
                "It has been left as it was. Undo the change to resume it, or use another --out."
            );
        }
    }

    private T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (SqliteException failure) when (failure.SqliteErrorCode is Corrupt or NotADatabase)
        {
            throw Damaged(failure);
        }
        catch (SqliteException failure)
        {
            string remedy =
                failure.SqliteExtendedErrorCode == CannotLock
                    ? "Its file system does not lock files. Use an --out on another."
                    : "What it holds is safe; free some disk space if it is full, and run the same command to resume.";
            throw new IOException($"Cannot use {path}: {failure.Message} {remedy}", failure);
        }
    }

    private InputException Damaged(Exception? cause) =>
        new($"{path} is damaged, or is not a DistBootstrap checkpoint.", "Restore it, or use another --out.", cause);

    private SqliteCommand Command(string sql, params object[] values)
    {
        SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.Parameters.AddRange(values.Select((value, i) => new SqliteParameter($"${i}", value)));
        return command;
    }

    private int Execute(string sql, params object[] values)
    {
        using SqliteCommand command = Command(sql, values);
        return command.ExecuteNonQuery();
    }

    private long Scalar(string sql) => Convert.ToInt64(Query(sql, row => row[0]).First(), CultureInfo.InvariantCulture);

    private IEnumerable<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object[] values)
    {
        using SqliteCommand command = Command(sql, values);
        using SqliteDataReader rows = command.ExecuteReader();
        while (rows.Read())
        {
            yield return read(rows);
        }
    }
}
