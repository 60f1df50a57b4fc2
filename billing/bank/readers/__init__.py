"""Readers of the files that banks send. Each gives a `Statement`."""
