"""What each release stored and promised. `python -m tests.releases.record NAME` adds a release's folder."""
