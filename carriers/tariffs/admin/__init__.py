from carriers.tariffs.admin import rates, sheets, tariffs

__all__ = ["rates", "sheets", "tariffs"]
