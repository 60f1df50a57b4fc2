"""A made-up carrier with 10 offices and 50 accounts under `ctc`, and its calls. The same every time."""

from datetime import date
from pathlib import Path

import duckdb

OFFICES = [f"CMBRID{number:02d}DS0" for number in range(10)]
CICS = [f"{number:04d}" for number in range(701, 751)]
HOME_CODES = ["208", "986"]
OTHER_CODES = ["206", "212", "307", "310", "406", "416", "503", "509", "713", "801"]
TOLL_FREE_CODES = ["800", "833", "877", "888"]


def setup_write(folder: Path, start: date) -> None:
    tables = {
        "carriers": ["carrier,name,state", "WEISER,Weiser River Telecom,ID"],
        "offices": ["office,carrier,state,time_zone", *(f"{o},WEISER,ID,America/Boise" for o in OFFICES)],
        "accounts": [
            "account,carrier,customer,cic,tariff,bill_day,start,piu",
            *(f"C-{cic},WEISER,Long Distance {cic},{cic},ctc,1,{start},40" for cic in CICS),
        ],
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")


def calls_write(path: Path, count: int, start: date, days: int) -> None:
    """`count` rows in no order of time. One in 400 repeats another, and one in 10,000 has an unknown CIC."""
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
                CASE WHEN is_originating THEN near WHEN draw(n, 10, 20) > 0 THEN far END AS calling,
                if(is_originating, far, near) AS called,
                if(draw(n, 11, 10000) = 0, '0999', pick(n, 12, {CICS})) AS cic,
                pick(n, 13, {OFFICES}) AS office,
                if(draw(n, 14, 3) = 0, 'direct', 'tandem') AS route
            FROM drawn
        ) TO '{path}' (HEADER)
    """)
