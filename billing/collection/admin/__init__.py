from billing.collection.admin import offices, sources

__all__ = ["offices", "sources"]
