"""The call store: Parquet files in the home folder, written and read through DuckDB."""
