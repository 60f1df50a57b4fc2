"""From a tariff's folder to unsaved records."""
