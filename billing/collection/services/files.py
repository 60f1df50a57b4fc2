"""What staff decide about a file that could not be fetched or imported."""

from accesstariff.core.values.errors import Refusal
from billing.collection.models import RemoteFile


def file_fetch_again(*, file: RemoteFile) -> RemoteFile:
    """Take it anew at the next look, with the source's present profile and carrier."""
    file.state = RemoteFile.State.WAITING
    file.is_growing = file.is_ignored = False
    file.save(update_fields=["state", "is_growing", "is_ignored"])
    return file


def file_ignore(*, file: RemoteFile) -> RemoteFile:
    """Keep it off the home page until it changes. Refuses one that has not failed."""
    if not file.trouble:
        raise Refusal(f"Nothing is wrong with {file}.")
    file.is_ignored = True
    file.save(update_fields=["is_ignored"])
    return file
