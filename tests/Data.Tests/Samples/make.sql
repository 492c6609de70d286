-- Writes the made-up Parquet files in this folder that come from DuckDB. Usage, from here: duckdb < make.sql
-- ParquetTests works out the same values from each row's number.
CREATE TABLE made AS
SELECT i::INTEGER AS id,
       CASE WHEN i % 7 <> 0 THEN (i - 150) * 1000000007 END AS big,
       (i / 8)::DOUBLE AS w,
       (i / 4)::FLOAT AS single,
       (i * 0.01 - 1)::DECIMAL(9, 2) AS money,
       (i * 0.01 - 1)::DECIMAL(30, 2) AS wide,
       (4294967295 - i)::UINTEGER AS unsigned,
       CASE WHEN i % 5 <> 0 THEN i % 3 = 0 END AS flag,
       ['Zoë', 'Ayr', NULL][i % 3 + 1] AS town,
       'case ' || i AS note,
       DATE '1969-12-01' + i::INTEGER AS day,
       TIMESTAMP '1969-12-31 23:59:00' + to_milliseconds(500 * i) AS moment,
       [i, i] AS list,
       {'a': i, 'b': 'x'} AS pair,
       i * 2.5::DOUBLE AS r1,
       i::SMALLINT AS r2
FROM range(300) AS rows(i);
COPY made TO 'duckdb-v1.parquet' (PARQUET_VERSION v1, COMPRESSION snappy);
COPY made TO 'duckdb-v2.parquet' (PARQUET_VERSION v2, COMPRESSION zstd);
COPY made TO 'duckdb-brotli.parquet' (PARQUET_VERSION v2, COMPRESSION brotli);
COPY made TO 'duckdb-gzip.parquet' (PARQUET_VERSION v2, COMPRESSION gzip);
COPY made TO 'duckdb-lz4.parquet' (PARQUET_VERSION v2, COMPRESSION lz4);
COPY made TO 'duckdb-plain.parquet' (PARQUET_VERSION v2, COMPRESSION uncompressed);
