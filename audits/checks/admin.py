from audits.checks.verifying.admin import VerificationAdmin

__all__ = ["VerificationAdmin"]
