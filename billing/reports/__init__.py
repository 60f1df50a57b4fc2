"""The journal, revenue, and the monthly reconciliation."""
