"""Billed revenue and minutes, by month, customer, office, jurisdiction and rate."""
