from billing.runs.worklist.drafts import HELD_SHOWN, first_steps, items

__all__ = ["HELD_SHOWN", "first_steps", "items"]
