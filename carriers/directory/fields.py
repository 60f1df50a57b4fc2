from typing import Any

from django.db import models

STATES = (
    "AK AL AR AS AZ CA CO CT DC DE FL GA GU HI IA ID IL IN KS KY LA MA MD ME MI MN MO MP MS MT NC ND NE NH "
    "NJ NM NV NY OH OK OR PA PR RI SC SD TN TX UT VA VI VT WA WI WV WY"
).split()


def state_choices() -> list[tuple[str, str]]:
    return [(state, state) for state in STATES]


def state_field(**options: Any) -> "models.CharField[str, str]":
    return models.CharField(max_length=2, choices=state_choices, **options)
