-- Reading a time or a length. times.py puts these steps in order.

CREATE MACRO clock_seconds(cell) AS list_reduce(string_split(cell, ':')::DOUBLE[], lambda sum, part: sum * 60 + part);
-- `pair` is the unit of the second figure in 02:05, if the profile says what that is.
CREATE MACRO written_length(cell, unit, pair) AS CASE
    WHEN regexp_full_match(cell, '[1-9]\d{0,2}(,\d{3})+(\.\d*)?') THEN replace(cell, ',', '')::DOUBLE * unit
    WHEN regexp_full_match(cell, '\d{1,3}:[0-5]\d:[0-5]\d(\.\d+)?') THEN clock_seconds(cell) * 1000
    WHEN regexp_full_match(cell, '\d{1,5}:[0-5]\d(\.\d+)?') THEN clock_seconds(cell) * pair
    ELSE try_cast(cell AS DOUBLE) * unit
END;
CREATE MACRO milliseconds(cell, unit, pair) AS try_cast(coalesce(
    try_cast(cell AS DOUBLE) * unit,
    CASE WHEN cell IS NOT NULL THEN [written_length(tidied, unit, pair) FOR tidied IN [tidy(cell)]][1] END
) AS UINTEGER);
CREATE MACRO minutes_seconds_tenths(cell) AS CASE WHEN regexp_full_match(cell, '\d{4}[0-5]\d\d')
    THEN (cell[:4]::INTEGER * 60000 + cell[5:]::INTEGER * 100)::UINTEGER
END;

CREATE MACRO plain_time(cell) AS
    CASE WHEN strlen(cell) = 19 AND cell LIKE '%-%:%:%' AND cell >= '1' THEN try_cast(cell AS TIMESTAMP) END;
CREATE MACRO date_only(cell) AS regexp_replace(cell, '[ T]00:00:00$', '');
-- What switches write for the answer of a call that had none.
CREATE MACRO is_never(cell) AS regexp_full_match(
    upper(coalesce(tidy(cell), '')), '[-0:/. ]*|N/?A|NULL|NONE|\\N|(1970-01-01|1969-12-31|0001-01-01).*'
);

-- These two are ambiguous, and so only for a profile that asks for them.
CREATE MACRO with_century(cell) AS regexp_replace(tidy(cell), '^(\d{6}[ T]?\d{6}(\.\d+)?)$', '20\1');
CREATE MACRO with_ten_digits(cell) AS regexp_replace(tidy(cell), '^(\d{9}(\.\d+)?)$', '0\1');

-- Ten digits are the seconds since 1970, and any more are their fraction.
CREATE MACRO unix_time(digits) AS
    make_timestamp(rpad(digits[:16], 16, '0')::BIGINT)::VARCHAR || 'Z';
CREATE MACRO without_asides(cell) AS trim(regexp_replace(regexp_replace(regexp_replace(regexp_replace(regexp_replace(
    cell, '^[*.]|\b(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*[.,]?|\bAT\b', '', 'g'),
    '\s+', ' ', 'g'),
    -- After an offset, brackets hold a comment. Otherwise they hold the zone.
    '([-+]\d\d:?\d\d|UTC|GMT) ?\(.*\)$|\(([A-Z]+)\)$', '\1\2'),
    '(?:UTC|GMT)?([-+]\d\d:?\d\d)\s*(\[.*\]|[A-Z]{3,4})?\s*$|(?:UTC|GMT)([-+]\d\d)$', '\1\3'),
    '(?:UTC|GMT)([-+])(\d)$', '\10\2'
));
CREATE MACRO in_usual_order(cell) AS
    regexp_replace(regexp_replace(regexp_replace(regexp_replace(regexp_replace(regexp_replace(
        cell,
        -- C's, and that of `date`: JAN 15 10:00:00 MST 2026
        '^([A-Z]{3} \d\d?) (\d\d?:[\d:.]+(?: [AP]M)?)( [A-Z]+| [-+]\d{4})? (\d{4})', '\1 \4 \2\3'),
        -- Cisco's: 10:00:00.123 MST JAN 15 2026
        '^(\d\d:[\d:.]+ [A-Z]+) ([A-Z]{3} \d\d? \d{4})$', '\2 \1'),
        -- Compact, with milliseconds that have no point
        '^((?:19|20)\d{12})(\d{3})$', '\1.\2'),
        '^((?:19|20)\d\d)-?(\d\d)-?(\d\d)[-_ T]?(\d\d)[-:]?(\d\d)[-:]?(\d\d)', '\1-\2-\3 \4:\5:\6'),
        -- A web server's colon before the hour, and a database's points after it
        '^(\w+[-/]\w+[-/]\d+)[-_: ](\d\d?)[.:](\d\d)[.:](\d\d)', '\1 \2:\3:\4'),
        '(:\d\d:\d\d)[,:](\d+)', '\1.\2'
    );
CREATE MACRO respelled(cell) AS CASE
    WHEN regexp_full_match(cell, '[012]\d{9}(\.\d+)?|1\d{12}(\d{3})?(\d{3})?(\.0*)?') THEN unix_time(replace(cell, '.', ''))
    ELSE in_usual_order(without_asides(cell))
END;
CREATE MACRO split_time(cell) AS regexp_extract(
    cell,
    '^(\d{1,4}|[A-Z]{3,9})([-/. ]+)(\d\d?|[A-Z]{3,9})[-/., ]+(\d{1,4})(?:T|,?\s+)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?'
    '[\s\x{a0}\x{202f}]*(?:([AP])\.?M\b\.?)?\s*'
    '(Z|UTC?|GMT|(?:[ECMPAH]|AK)[SD]T|CHST|SST|[-+][01]\d(?::?[0-5]\d)?|[A-Z]+/[A-Z_]+)?$',
    ['a', 'mark', 'b', 'c', 'hour', 'minute', 'second', 'half', 'zone']
);

CREATE MACRO month_of(cell) AS CASE WHEN cell < 'A' THEN cell ELSE list_position(
    ['JAN', 'FEB', 'MAR', 'APR', 'MAY', 'JUN', 'JUL', 'AUG', 'SEP', 'OCT', 'NOV', 'DEC'], cell[:3]
)::VARCHAR END;
CREATE MACRO year_of(cell) AS CASE strlen(cell) WHEN 4 THEN cell WHEN 2 THEN '20' || cell END;
CREATE MACRO clock_time(p, day_first) AS try_cast(
    CASE
        WHEN strlen(p.a) = 4 AND p.a < 'A' THEN p.a || '-' || month_of(p.b) || '-' || p.c
        WHEN p.a >= 'A' THEN year_of(p.c) || '-' || month_of(p.a) || '-' || p.b
        WHEN day_first OR p.b >= 'A' THEN year_of(p.c) || '-' || month_of(p.b) || '-' || p.a
        WHEN p.mark <> '.' THEN year_of(p.c) || '-' || p.a || '-' || p.b  -- 05.01.2026 is no US date
    END || ' ' || CASE
        WHEN p.half = '' THEN p.hour
        WHEN p.hour::INTEGER <= 12 THEN (p.hour::INTEGER % 12 + if(p.half = 'P', 12, 0))::VARCHAR
    END || ':' || p.minute || ':' || if(p.second = '', '00', p.second)
    AS TIMESTAMP
);
CREATE MACRO is_day_first(p) AS CASE WHEN p.a <> '' THEN clock_time(p, true) IS NOT NULL END;

-- An abbreviation has its North American meaning, as in mail (RFC 5322, 4.3).
CREATE MACRO utc_offset(zone) AS CASE
    WHEN zone < 'A' THEN to_minutes(
        (zone[1] || '1')::INTEGER * (zone[2:3]::INTEGER * 60 + if(strlen(zone) > 3, zone[-2:]::INTEGER, 0))
    )
    WHEN zone IN ('Z', 'UT', 'UTC', 'GMT', 'ETC/UTC') THEN INTERVAL 0 MINUTE
    ELSE to_hours(
        CASE zone[:-3] WHEN 'A' THEN -4 WHEN 'E' THEN -5 WHEN 'C' THEN -6 WHEN 'M' THEN -7 WHEN 'P' THEN -8
            WHEN 'AK' THEN -9 WHEN 'H' THEN -10 WHEN 'S' THEN -11 WHEN 'CH' THEN 10
        END + suffix(zone, 'DT')::INTEGER
    )
END;
-- DuckDB stops at a name that it does not know, so only those of the United States are passed on.
CREATE MACRO named_zone(zone) AS CASE WHEN regexp_full_match(
    zone,
    'AMERICA/(NEW_YORK|DETROIT|CHICAGO|DENVER|BOISE|PHOENIX|LOS_ANGELES|ANCHORAGE|ADAK|PUERTO_RICO)'
    '|PACIFIC/(HONOLULU|GUAM)|US/(EASTERN|CENTRAL|MOUNTAIN|ARIZONA|PACIFIC|ALASKA|HAWAII)'
) THEN zone END;
-- Of a time that the clock shows twice, DuckDB takes the second.
CREATE MACRO instant_of(clock, written_zone, usual_zone) AS CASE
    WHEN written_zone = '' THEN timezone(usual_zone, clock)
    WHEN contains(written_zone, '/') AND written_zone <> 'ETC/UTC' THEN timezone(named_zone(written_zone), clock)
    ELSE timezone('UTC', clock - utc_offset(written_zone))
END;
CREATE MACRO is_shown_again(instant, zone) AS timezone(zone, instant - INTERVAL 1 HOUR) = timezone(zone, instant);
