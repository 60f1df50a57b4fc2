from audits.checks.verifying.models import Verification

__all__ = ["Verification"]
