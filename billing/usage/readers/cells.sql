-- Reading one cell of a call record. Each macro gives NULL for what it cannot read.
-- The usual spelling is tried first, so that the patterns run only on the cells that need them.
-- A macro's argument is planned and worked out at each mention. `[f(x) FOR x IN [slow]][1]` does it once.

CREATE MACRO tidy(cell) AS nullif(
    regexp_replace(cell, '^[\s\x{a0}\x{feff}\x{200b}\x1a]*(="|''|")?|"?[\s\x{a0}\x{200b}\x1a]*$', '', 'g'), ''
);
CREATE MACRO word(cell) AS regexp_replace(lower(coalesce(cell, '')), '[\s\x{a0}\x{feff}_."-]', '', 'g');
CREATE MACRO code(cell) AS upper(regexp_replace(cell, '[\s\x{a0}\x{feff}\x{200b}="]', '', 'g'));
CREATE MACRO call_id_of(cell) AS CASE
    WHEN cell >= '0' AND cell < '{' AND NOT prefix(cell, '=') AND NOT suffix(cell, ' ') AND NOT suffix(cell, chr(160))
    THEN cell
    WHEN cell IS NOT NULL THEN tidy(cell)
END;

-- Asterisk ends a channel's name with a serial number.
CREATE MACRO channel_name(cell) AS regexp_replace(tidy(cell), '-[0-9a-f]{8}(;\d)?$', '');

-- A North American number is its ten digits, a foreign one is negative, and a name or a blank is 0.
CREATE MACRO dialed(digits) AS CASE
    WHEN regexp_full_match(digits, '(\+?1)?\d{10}') THEN right(digits, 10)::BIGINT
    WHEN regexp_full_match(digits, '(\+|\+?011)[2-9]\d{6,14}') THEN -regexp_replace(digits, '^\+?(011)?', '')::BIGINT
    WHEN regexp_full_match(digits, '11[2-9]\d{9,14}') THEN -digits[3:]::BIGINT  -- 011, less its zero
    WHEN regexp_full_match(digits, '\+?\d{1,18}') THEN digits::BIGINT
    ELSE 0
END;
CREATE MACRO phone_number(cell, number) AS CASE
    -- A number that ends in zeros may have been cast from 2.0856E+09.
    WHEN strlen(cell) = 10 AND number >= 2000000000 AND number % 10000 <> 0 THEN number
    WHEN number BETWEEN 12000000000 AND 19999999999 AND strlen(cell) <= 12 AND number % 10000 <> 0
    THEN number - 10000000000
    WHEN cell IS NULL OR cell = 'anonymous' THEN 0
    WHEN NOT regexp_full_match(cell, '\s*\d([.,]\d+)?[eE]\+?\d+\s*') THEN [dialed(digits) FOR digits IN [regexp_replace(
        cell, '(?i)^\s*(tel|sips?):|[@;].*|[.,]00?\s*$|[\s\x{a0}\x{feff}\x{200b}-\x{2015}().,/''="-]', '', 'g'
    )]][1]
END;
CREATE MACRO number_text(number) AS
    CASE WHEN number < 0 THEN '011' || -number WHEN number > 0 THEN number::VARCHAR ELSE '' END;

CREATE MACRO cic_of(cell) AS
    CASE WHEN regexp_full_match(tidy(cell), '0*\d{1,4}(\.0+)?') THEN tidy(cell)::USMALLINT END;

-- For a call with no CIC. rules/codes.py explains the numbers.
CREATE MACRO base_36(letter) AS ascii(letter) - if(letter < 'A', 48, 55);

CREATE MACRO ocn_code(cell) AS [CASE WHEN regexp_full_match(ocn, '[0-9A-Z]{4}')
    THEN 10000 + ((base_36(ocn[1]) * 36 + base_36(ocn[2])) * 36 + base_36(ocn[3])) * 36 + base_36(ocn[4])
END FOR ocn IN [if(regexp_full_match(tidy(cell), '\d{1,3}'), lpad(tidy(cell), 4, '0'), code(tidy(cell)))]][1];

CREATE MACRO exchange_code(number) AS
    CASE WHEN number BETWEEN 2000000000 AND 9999999999 THEN (2000000 + number // 10000)::INTEGER END;

CREATE MACRO written_length(cell, unit) AS CASE
    WHEN regexp_full_match(cell, '[1-9]\d{0,2}(,\d{3})+(\.\d*)?') THEN replace(cell, ',', '')::DOUBLE * unit
    WHEN regexp_full_match(cell, '\d{1,3}:[0-5]\d:[0-5]\d(\.\d{1,6})?') THEN epoch(cell::INTERVAL) * 1000
    ELSE try_cast(cell AS DOUBLE) * unit
END;
CREATE MACRO milliseconds(cell, unit) AS try_cast(coalesce(
    try_cast(cell AS DOUBLE) * unit,
    CASE WHEN cell IS NOT NULL THEN [written_length(tidied, unit) FOR tidied IN [tidy(cell)]][1] END
) AS UINTEGER);
CREATE MACRO minutes_seconds_tenths(cell) AS CASE WHEN regexp_full_match(cell, '\d{4}[0-5]\d\d')
    THEN (cell[:4]::INTEGER * 60000 + cell[5:]::INTEGER * 100)::UINTEGER
END;

CREATE MACRO plain_time(cell) AS
    CASE WHEN strlen(cell) = 19 AND cell LIKE '%-%:%:%' AND cell >= '1' THEN try_cast(cell AS TIMESTAMP) END;
CREATE MACRO date_only(cell) AS regexp_replace(cell, '[ T]00:00:00$', '');
CREATE MACRO spaced_time(cell) AS regexp_replace(
    regexp_replace(tidy(cell), '^(\d\d)(\d{4}[ T]?\d{6})$', '20\1\2'),
    '^(\d{4})(\d\d)(\d\d)[ T]?(\d\d)(\d\d)(\d\d)$', '\1-\2-\3 \4:\5:\6'
);
CREATE MACRO unix_time(cell) AS CASE WHEN regexp_full_match(tidy(cell), '\d{9,10}(\.\d{1,9})?')
    THEN make_timestamp((tidy(cell)::DECIMAL(20, 9) * 1000000)::BIGINT)::VARCHAR || 'Z'
END;
CREATE MACRO time_parts(cell) AS regexp_extract(
    upper(tidy(cell)),
    '^(\d{1,4}|[A-Z]{3,9})([-/. ]+)(\d\d?|[A-Z]{3,9})[-/., ]+(\d{1,4})(?:T|,?\s+)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?'
    '[\s\x{a0}\x{202f}]*(?:([AP])\.?M\.?)?\s*(Z|UTC|GMT|[-+][01]\d(?::?[0-5]\d)?)?$',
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
CREATE MACRO utc_offset(zone) AS CASE
    WHEN zone IN ('Z', 'UTC', 'GMT') THEN INTERVAL 0 MINUTE
    WHEN zone <> '' THEN to_minutes(
        (zone[1] || '1')::INTEGER * (zone[2:3]::INTEGER * 60 + if(strlen(zone) > 3, zone[-2:]::INTEGER, 0))
    )
END;
CREATE MACRO office_time(clock, utc_offset, file_zone, office_zone) AS [CASE
    WHEN written.ahead IS NOT NULL THEN timezone(office_zone, timezone('UTC', written.time - written.ahead))
    WHEN file_zone IS NOT NULL THEN timezone(office_zone, timezone(file_zone, written.time))
    ELSE written.time
END FOR written IN [{time: clock, ahead: utc_offset}]][1];
