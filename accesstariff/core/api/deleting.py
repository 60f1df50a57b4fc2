"""DELETE, for a resource whose records a screen deletes."""

from collections.abc import Iterator
from typing import Any

from django.contrib.admin.models import DELETION, LogEntry
from django.core.exceptions import ValidationError
from django.db import IntegrityError
from django.db.models import Model
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import exceptions, serializers, status
from rest_framework.response import Response

from accesstariff.core.api.mending import REASON, mending_options, takes_preview
from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.resources import Guarded, validated
from accesstariff.core.api.schema import PreviewSerializer
from accesstariff.core.db.mending import Preview, mend
from accesstariff.core.db.policies import policy_for
from accesstariff.core.users import User
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.changes import check_may_delete
from accesstariff.core.web.deleting import deletion_of
from accesstariff.core.web.once import plain


class DeletionPreviewSerializer(PreviewSerializer):
    """What would be deleted, and what that would do to the bills already issued."""

    deleted = serializers.ListField(child=serializers.CharField())


class _BackdatedSerializer(serializers.Serializer):
    backdated = serializers.BooleanField(
        required=False, help_text="Set it if the change reaches billed periods, to correct those bills."
    )


# A docstring on either class would describe each such resource in the schema.
class Deletable(Guarded):
    def is_allowed(self, user: User) -> bool:
        return super().is_allowed(user) and (self.action != "destroy" or self.policy.may_delete(user))

    @takes_preview
    @extend_schema(parameters=[REASON], responses={200: DeletionPreviewSerializer, 204: None})
    def destroy(self, request: ApiRequest, **_: Any) -> Response:
        """Delete it, with all that belongs to it. If that alters an issued bill, give a `reason`."""
        options = mending_options(request)

        def is_agreed(preview: Preview) -> bool:
            return not options.is_preview and bool(options.reason or not preview)

        try:  # The record is read under the lock, so the second of two requests finds none.
            deleted, preview = mend(
                lambda: self.perform_destroy(self.get_object()), keep=is_agreed, user=request.user
            )
        except IntegrityError:  # Bill runs and imports do not take the lock.
            raise Refusal("It is in use, so nothing was deleted.") from None
        if options.is_preview:
            return Response(preview.as_json() | {"deleted": deleted})
        if not is_agreed(preview):
            fault = f"Say why in ?reason=, since this alters issued bills. {preview.summary}"
            raise exceptions.ValidationError({"reason": [fault]})
        return Response(status=status.HTTP_204_NO_CONTENT)

    def perform_destroy(self, record: Model) -> list[str]:
        """Returns the names of all that went."""
        if not self._is_deletable(record):
            raise exceptions.PermissionDenied(f"You may not delete {record}. {self.policy.why_kept}".strip())
        deletion = deletion_of([record], self.request._request)
        if deletion.holders:
            holders = "; ".join(plain(holder).rstrip(".") for holder in deletion.holders)
            raise Refusal(f"{record} cannot be deleted, because of this: {holders}.")
        if deletion.lacking:
            kinds = ", ".join(sorted(map(str, deletion.lacking)))
            raise Refusal(f"{record} cannot be deleted. You may not delete what would go with it: {kinds}.")
        LogEntry.objects.log_actions(self.request.user.pk, [record], DELETION)
        record.delete()
        self.after_service(record)
        return list(_flat(deletion.deleted))

    def _is_deletable(self, record: Model) -> bool:
        """A part is a row on the form of its whole."""
        user = self.request.user
        if (kind := self.policy.part_of) is None:
            return self.policy.is_deletable(record, user)
        key = next(field for field in record._meta.fields if field.related_model is kind and not field.null)
        whole = getattr(record, key.name)
        return policy_for(kind).is_changeable(whole, user) and self.policy.is_theirs_alone(record, user)


def _flat(nested: list[Any]) -> Iterator[str]:
    for each in nested:
        yield from _flat(each) if isinstance(each, list) else [plain(each)]


@extend_schema_view(destroy=extend_schema(parameters=[_BackdatedSerializer]))
class DeletableChange(Deletable):
    def perform_destroy(self, change: Any) -> list[str]:
        given = validated(_BackdatedSerializer, self.request.query_params.dict(), self.request)
        change.backdated = given.get("backdated", change.backdated)
        try:
            check_may_delete(change, change.effective_date)
        except ValidationError as error:
            raise exceptions.ValidationError({"backdated": error.messages}) from None
        return super().perform_destroy(change)
