"""Errors meant for the user's eyes."""


class Refusal(Exception):
    """The request cannot be carried out, and nothing has changed. The message names place and cause."""


class Missing(Refusal):
    """Something that a price depends on has not been entered. The rest names the page that enters it."""

    def __init__(self, reason: str, page: str, *page_args: object, **query: object) -> None:
        super().__init__(reason)
        self.page, self.page_args, self.query = page, page_args, query
