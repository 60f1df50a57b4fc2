"""Made-up call records, as a switch would send them."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from random import Random
from typing import Any

from accesstariff.core.values.periods import Period
from carriers.accounts.models import Account

HEADER = ["call_id", "start", "seconds", "direction", "calling", "called", "cic", "office", "route"]
CALLS_A_DAY = 90
IN_STATE = {"ID": "208", "WA": "509"}
ELSEWHERE = ["503", "801", "406", "212", "713"]


def calls(account: Account, days: Period, random: Random) -> Iterator[list[Any]]:
    offices = [office for office in account.carrier.offices.all() if not office.clli.endswith("T")]
    cics = [each.cic for each in account.cics.all()]
    opens = datetime.combine(days.start, time())

    def number(area: str) -> str:
        return f"{area}55501{random.randrange(100):02}"

    for _ in range(int(days.days * CALLS_A_DAY * len(offices) * random.uniform(0.85, 1.15))):
        office = random.choice(offices)
        direction = random.choice("OT")
        draw = random.random()
        home = IN_STATE[office.state]
        if draw < 0.12:
            far = number("800") if direction == "O" else ""
        else:
            far = number(random.choice(ELSEWHERE) if draw < 0.45 else home)
        start = opens + timedelta(random.randrange(days.days), int(random.triangular(0, 86399, 50000)))
        tenths = int(random.expovariate(1 / 4200))
        parties = (number(home), far) if direction == "O" else (far, number(home))
        yield [
            *(f"{random.getrandbits(56):014x}", start, f"{tenths // 10}.{tenths % 10}", direction, *parties),
            *(random.choice(cics), office.clli, "tandem" if random.random() < 0.7 else "direct"),
        ]
