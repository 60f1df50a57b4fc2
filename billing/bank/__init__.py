"""Money from the bank: its files, their credits, unidentified cash and the daily deposit."""
