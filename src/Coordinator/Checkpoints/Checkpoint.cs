using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Inference.Jobs;
using Microsoft.Data.Sqlite;

namespace DistBootstrap.Coordinator.Checkpoints;

/// <summary>
/// The results of a job's first units, in SQLite. They are appended in unit order and committed one stretch at a time, so
/// whatever stops a run, the file holds a whole prefix. docs/formats.md describes it.
/// </summary>
internal sealed class Checkpoint : IDisposable
{
    public const string FileName = "checkpoint.sqlite";
    public const int Format = 2;

    private const int ApplicationId = 0x44425354;
    private const int Corrupt = 11;
    private const int NotADatabase = 26;

    private readonly string path;
    private readonly SqliteConnection connection;
    private SqliteCommand? insert;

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
            checkpoint.Execute("PRAGMA synchronous = NORMAL");
        });

    /// <summary>Opens a checkpoint only to read it, which is safe while its run goes on.</summary>
    public static Checkpoint Inspect(string folder) => Connect(folder, SqliteOpenMode.ReadOnly, checkpoint => checkpoint.Verify());

    /// <summary>Stores something that a report needs, which is free to change between runs.</summary>
    public void Keep(string name, byte[] context) => Guard(() => Execute("INSERT OR REPLACE INTO context VALUES ($0, $1)", name, context));

    public byte[]? Context(string name) =>
        Guard(() => Query("SELECT value FROM context WHERE name = $0", row => (byte[])row[0], name).FirstOrDefault());

    /// <summary>Folds the units that were stored when it was opened.</summary>
    public void Replay(int width, Action<long, double[]> fold) =>
        Guard(() =>
        {
            long next = 0;
            foreach (
                (long first, long count, byte[] bytes, long hash) in Query(
                    "SELECT first, count, results, hash FROM units WHERE first < $0 ORDER BY first",
                    row => (row.GetInt64(0), row.GetInt64(1), (byte[])row[2], row.GetInt64(3)),
                    Units
                )
            )
            {
                if (first != next || hash != Hash(bytes) || bytes.Length != count * width * sizeof(double))
                {
                    throw Damaged(null);
                }

                fold(first, MemoryMarshal.Cast<byte, double>(bytes.AsSpan()).ToArray());
                next += count;
            }

            return next;
        });

    /// <summary>The first stretch, whatever its width. Null when there is none.</summary>
    public (long Count, double[] Results)? FirstStretch() =>
        Guard(() =>
            Query("SELECT count, results FROM units WHERE first = 0", row => (row.GetInt64(0), (byte[])row[1]))
                .Select(row => ((long, double[])?)(row.Item1, MemoryMarshal.Cast<byte, double>(row.Item2.AsSpan()).ToArray()))
                .FirstOrDefault()
        );

    public void Append(double[] results, int width) =>
        Guard(() =>
        {
            byte[] bytes = MemoryMarshal.AsBytes(results.AsSpan()).ToArray();
            insert ??= Command("INSERT INTO units VALUES ($0, $1, $2, $3)", 0, 0, 0, 0);
            (insert.Parameters[0].Value, insert.Parameters[1].Value, insert.Parameters[2].Value, insert.Parameters[3].Value) = (
                Units,
                results.Length / width,
                bytes,
                Hash(bytes)
            );
            insert.ExecuteNonQuery();
            return Units += results.Length / width;
        });

    public void Dispose()
    {
        insert?.Dispose();
        connection.Dispose();
    }

    private static long Hash(byte[] bytes) => (long)XxHash3.HashToUInt64(bytes);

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
        Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; BEGIN");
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
        catch (SqliteException failure)
        {
            throw failure.SqliteErrorCode is Corrupt or NotADatabase
                ? Damaged(failure)
                : new IOException(
                    $"Cannot use {path}: {failure.Message} What it holds is safe; free some disk space if it is full, and run the same "
                        + $"command to resume.",
                    failure
                );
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
