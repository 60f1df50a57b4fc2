"""Backups: one ZIP with the database, as rows of JSON, and the home folder's files.

The rows are those of the migrations named in the manifest, so any later release can restore them, into
either kind of database, and then migrate.
"""

FORMAT = 1
MANIFEST = "manifest.json"
ROWS = "rows/{}.jsonl"
FILES = "files/"
