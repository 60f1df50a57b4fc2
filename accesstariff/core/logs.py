import logging


class RefusalsOnOneLine(logging.Filter):
    """Django logs a 403 or a 400 with a traceback, which reads like a crash."""

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno < logging.ERROR:
            record.exc_info = None
        return True
