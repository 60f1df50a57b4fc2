"""Made-up carriers under `ctc`, and their calls. They are the same every time."""

from datetime import date, timedelta
from pathlib import Path

import duckdb

START = date(2026, 3, 1)
BILL_DATE = date(2026, 4, 1)
NEXT_BILL_DATE = date(2026, 5, 1)

OFFICES = [f"CMBRID{number:02d}DS0" for number in range(10)]
CICS = [f"{number:04d}" for number in range(701, 751)]
HOME_CODES = ["208", "986"]
OTHER_CODES = ["206", "212", "307", "310", "406", "416", "503", "509", "713", "801"]
CANADIAN_CODE = 416
ZONES = ["east", "west"]
TOLL_FREE_CODES = ["800", "833", "877", "888"]
# A small account's calls in a month: the day, the hour and the direction.
FEW_CALLS = [(10, 11, "O"), (9, 2, "O"), (16, 11, "T"), (17, 2, "T")]


def setup_write(folder: Path, start: date) -> None:
    """The tables of a carrier with 10 offices and 50 accounts."""
    accounts = [f"C-{cic},WEISER,Long Distance {cic},{cic},ctc,1,{start},40,no" for cic in CICS]
    _tables_write(folder, OFFICES, accounts)


def placed_setup_write(folder: Path, start: date) -> None:
    """The same carrier under the demo's two Keystone tariffs, with zones, routes and 160,000 exchanges."""
    tandem = "BOISIDAA01T"
    tariffs = "keystone,keystone-interstate"
    # Every area code that the calls use, and enough others to make the table as large as NANPA's.
    area_codes = sorted({*map(int, HOME_CODES + OTHER_CODES), *range(200, 394)} - {CANADIAN_CODE})
    tables = {
        "carriers": ["carrier,name,state", "WEISER,Weiser River Telecom,ID"],
        "offices": [
            "office,carrier,state,time_zone,zone",
            *(
                f"{office},WEISER,ID,America/Boise,{ZONES[at % 2]}"
                for at, office in enumerate([*OFFICES, tandem])
            ),
        ],
        "routes": [
            "office,route,start,from,to,segment,miles,billing_percent",
            *(f"{office},by host,{start},{office},{OFFICES[0]},host-remote,12,100" for office in OFFICES[1:]),
            *(f"{office},by host,{start},{OFFICES[0]},{tandem},to-tandem,80,43" for office in OFFICES),
        ],
        "accounts": [
            "account,carrier,customer,cic,tariff,interstate_tariff,bill_day,start,piu,local_calls",
            *(f"C-{cic},WEISER,Long Distance {cic},{cic},{tariffs},1,{start},40,area" for cic in CICS),
        ],
        "exchanges": [
            "npa,nxx,state,lata,rate_center",
            *(
                f"{npa},{nxx},{'ID' if str(npa) in HOME_CODES else 'WA'},{650 + nxx % 3},CENTER {nxx % 40}"
                for npa in area_codes
                for nxx in range(200, 1000)
            ),
        ],
        "local_calling": [
            "carrier,rate_center,local_to",
            *(f"WEISER,CENTER {at},CENTER {at + 1}" for at in range(39)),
        ],
    }
    _write(folder, tables)


def small_accounts_write(folder: Path, count: int) -> tuple[Path, Path]:
    """The tables of many automatic accounts at one office, and a file of their calls in two months."""
    cics = [f"{number:04}" for number in range(count)]
    accounts = [f"A-{cic},WEISER,Customer {cic[:3]},{cic},ctc,1,{START},35,yes" for cic in cics]
    _tables_write(folder / "tables", OFFICES[:1], accounts)
    calls = [
        (cic, month.replace(day=day), hour, direction)
        for cic in cics
        for month in (START, BILL_DATE)
        for day, hour, direction in FEW_CALLS
    ]
    # The daily run issues no bill while the office has a day without calls.
    calls += [(cics[0], START + timedelta(days), 15, "O") for days in range((NEXT_BILL_DATE - START).days)]
    with (folder / "calls.csv").open("w") as file:
        file.write("start,seconds,direction,calling,called,cic,office,route\n")
        for cic, day, hour, direction in calls:
            file.write(
                f"{day} {hour:02}:00:00,3000,{direction},2085550101,2085550102,{cic},{OFFICES[0]},direct\n"
            )
    return folder / "tables", folder / "calls.csv"


def _tables_write(folder: Path, offices: list[str], accounts: list[str]) -> None:
    tables = {
        "carriers": ["carrier,name,state", "WEISER,Weiser River Telecom,ID"],
        "offices": ["office,carrier,state,time_zone", *(f"{o},WEISER,ID,America/Boise" for o in offices)],
        "accounts": ["account,carrier,customer,cic,tariff,bill_day,start,piu,automatic", *accounts],
    }
    _write(folder, tables)


def _write(folder: Path, tables: dict[str, list[str]]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")


def calls_write(path: Path, count: int, start: date, days: int, *, as_sip: bool = False) -> None:
    """`count` rows in no order of time. One in 400 repeats another, and one in 10,000 has an unknown CIC."""
    calling = "CASE WHEN is_originating THEN near WHEN draw(n, 10, 20) > 0 THEN far END"
    called = "if(is_originating, far, near)"
    if as_sip:  # as in the From and To headers. One called number in ten has been looked up for porting.
        calling = f"""'"CALLER" <sip:' || coalesce({calling}, 'anonymous') || '@192.0.2.1:5060>;tag=a1'"""
        called = f"'<sip:' || {called} || if(draw(n, 15, 10) = 0, ';npdi', '') || '@192.0.2.2;user=phone>'"
    far_codes = HOME_CODES * 4 + OTHER_CODES
    duckdb.execute(f"""
        SET enable_progress_bar = false;
        CREATE OR REPLACE MACRO draw(n, what, choices) AS (hash(n * 16 + what) % choices::UBIGINT)::BIGINT;
        CREATE OR REPLACE MACRO pick(n, what, choices) AS choices[draw(n, what, len(choices)) + 1];
        COPY (
            WITH numbered AS (
                SELECT {start.toordinal() * 10**9} + if(i % 400 = 399, i // 2, i) AS n
                FROM range({count}) t(i)
            ),
            drawn AS (
                SELECT n, draw(n, 1, 2) = 0 AS is_originating,
                    pick(n, 2, {HOME_CODES}) || (2000000 + draw(n, 3, 8000000)) AS near,
                    CASE draw(n, 4, 20) WHEN 0 THEN '+1' WHEN 1 THEN '1' ELSE '' END || CASE
                        WHEN is_originating AND draw(n, 5, 7) = 0 THEN pick(n, 6, {TOLL_FREE_CODES})
                        ELSE pick(n, 6, {far_codes})
                    END || (2000000 + draw(n, 7, 8000000)) AS far
                FROM numbered
            )
            SELECT md5(n::VARCHAR)[:14] AS call_id,
                TIMESTAMP '{start}' + to_seconds(draw(n, 8, {days} * 86400)) AS start,
                round(-240 * ln((draw(n, 9, 100000) + 1) / 100000), 1)::DECIMAL(8, 1) AS seconds,
                if(is_originating, 'O', 'T') AS direction,
                {calling} AS calling, {called} AS called,
                if(draw(n, 11, 10000) = 0, '0999', pick(n, 12, {CICS})) AS cic,
                pick(n, 13, {OFFICES}) AS office,
                if(draw(n, 14, 3) = 0, 'direct', 'tandem') AS route
            FROM drawn
        ) TO '{path}' (HEADER)
    """)
