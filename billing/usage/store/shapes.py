"""Counting the text that could not be read as a telephone number."""

from billing.usage.store.engine import Engine

MOST_SHAPES = 20


def unread_shapes(db: Engine, records: str) -> list[tuple[str, int, str, int]]:
    """Each shape with its count, an example and that example's row. The commonest come first."""
    # The shape of 1234#12125550102 is NNNN#NNNNNNNNNNN.
    shape = r"regexp_replace(regexp_replace(written, '\pL+', 'a', 'g'), '\d', 'N', 'g')"
    return db.execute(f"""
        WITH cells AS (
            SELECT row, split_part(unread, ': ', 1) AS field,
                replace(unread[strlen(field) + 3:], chr(0), '') AS written
            FROM {records} WHERE unread IS NOT NULL AND cause IS NULL
        ),
        shapes AS (
            SELECT field || ': ' || {shape} AS shape, count(*) AS calls, arg_min(written, row) AS example,
                min(row) AS row, row_number() OVER (ORDER BY calls DESC, shape) AS place
            FROM cells GROUP BY 1
        )
        SELECT if(place <= {MOST_SHAPES}, shape, 'Other shapes'), sum(calls)::BIGINT,
            arg_min(example, row), min(row)
        FROM shapes GROUP BY 1 ORDER BY min(place)
    """).fetchall()
