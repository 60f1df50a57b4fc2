"""Checking a bill that another carrier sent, under that carrier's tariff."""
