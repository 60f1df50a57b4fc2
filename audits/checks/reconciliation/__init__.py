"""A month's records, seconds and dollars, each counted from two sides."""
