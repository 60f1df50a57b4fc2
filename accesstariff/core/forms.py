"""Forms for pages outside the admin's own add and change views."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from accesstariff.core.records import visible


class DateField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date", "min": "1900-01-01", "max": "2199-12-31"})


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = _FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        clean_one = super().clean
        return [file for upload in data or [None] if (file := clean_one(upload, initial))]


def limit_choices(form: forms.BaseForm, user: Any) -> None:
    """Offer, and accept, only records of the user's carriers."""
    for field in form.fields.values():
        if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
            field.queryset = visible(field.queryset, user)


@contextmanager
def saved(uploads: list[UploadedFile]) -> Iterator[list[Path]]:
    """The uploads as temporary files under their own names."""
    with TemporaryDirectory() as folder:
        paths = [Path(folder, str(at), str(upload.name)) for at, upload in enumerate(uploads)]
        for path, upload in zip(paths, uploads, strict=True):
            path.parent.mkdir()
            with path.open("wb") as file:
                file.writelines(upload.chunks())
        yield paths
