"""Whole-process timings of the import and the bill run. See docs/performance.md."""
