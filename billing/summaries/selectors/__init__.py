from billing.summaries.selectors.other_usage import MODELS, OF_ACCOUNTS, OF_OFFICES, OtherUsage

__all__ = ["MODELS", "OF_ACCOUNTS", "OF_OFFICES", "OtherUsage"]
