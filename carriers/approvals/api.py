from rest_framework import serializers

from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.resources import Editable, Resource, post_action
from carriers.approvals.models import Approval, Requirement
from carriers.approvals.services import approval_approve, approval_reject, approval_withdraw


class ApprovalNoteSerializer(serializers.Serializer):
    note = serializers.CharField(max_length=2000, default="", allow_blank=True)


class ApprovalRejectSerializer(serializers.Serializer):
    note = serializers.CharField(max_length=2000)


class Approvals(Resource):
    """Changes that wait for a second person, or did. A request that makes one is answered with 202."""

    route = "approvals"
    model = Approval
    search = "title details note"
    read_only = "subject title amount details status requested_by requested_at decided_by decided_at note"

    @post_action("decide", takes=ApprovalNoteSerializer, mends=True)
    def approve(self, approval: Approval, note: str) -> Approval:
        """Make the change. It is checked again, and whoever asked for it cannot approve it."""
        approval_approve(approval=approval, user=self.request.user, note=note)
        return approval

    @post_action("decide", takes=ApprovalRejectSerializer)
    def reject(self, approval: Approval, note: str) -> Approval:
        """Turn down another person's request."""
        approval_reject(approval=approval, user=self.request.user, note=note)
        return approval

    @post_action("view", takes=ApprovalNoteSerializer)
    def withdraw(self, approval: Approval, note: str) -> Approval:
        """Take back your own request."""
        approval_withdraw(approval=approval, user=self.request.user, note=note)
        return approval


class Requirements(Editable, Deletable):
    """What needs a second person. With no rule, nothing does."""

    route = "approval-rules"
    model = Requirement
    fields = "subject amount is_on"
    fixed = "subject"


RESOURCES = [Approvals, Requirements]
