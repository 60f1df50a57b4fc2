-- Reading one cell of a call record. Each macro gives NULL for what it cannot read.
-- The usual spelling is tried first, so that the patterns run only on the cells that need them.

CREATE MACRO tidy(cell) AS nullif(trim(cell, e' \t\r\n' || chr(160) || chr(65279)), '');
CREATE MACRO word(cell) AS regexp_replace(lower(coalesce(cell, '')), '[\s\x{a0}_.-]', '', 'g');
CREATE MACRO is_scientific(cell) AS regexp_full_match(tidy(cell), '\d([.,]\d+)?[eE]\+\d+');

-- A North American number is its ten digits, a foreign one is negative, and a name or a blank is 0.
CREATE MACRO plain_number(cell, number) AS CASE
    WHEN number % 10000 = 0 THEN NULL  -- perhaps 2.0856E+09
    WHEN number BETWEEN 2000000000 AND 9999999999 AND strlen(cell) = 10 THEN number
    WHEN number BETWEEN 12000000000 AND 19999999999 AND strlen(cell) <= 12 THEN number - 10000000000
END;
CREATE MACRO dialed(digits) AS CASE
    WHEN regexp_full_match(digits, '(\+?1)?\d{10}') THEN right(digits, 10)::BIGINT
    WHEN regexp_full_match(digits, '(\+|\+?011)[2-9]\d{6,14}') THEN -regexp_replace(digits, '^\+?(011)?', '')::BIGINT
    WHEN regexp_full_match(digits, '11[2-9]\d{9,14}') THEN -digits[3:]::BIGINT  -- 011, less its zero
    WHEN regexp_full_match(digits, '\+?\d{1,18}') THEN digits::BIGINT
    ELSE 0
END;
CREATE MACRO written_number(cell) AS CASE
    WHEN cell IS NULL OR cell = 'anonymous' THEN 0
    WHEN NOT coalesce(is_scientific(cell), false)
    THEN dialed(regexp_replace(cell, '(?i)^\s*(tel|sips?):|@.*|\.0\s*$|[\s\x{a0}\x{2010}-\x{2015}()./''-]', '', 'g'))
END;

CREATE MACRO cic_of(cell) AS CASE
    WHEN strlen(cell) = 4 AND cell BETWEEN '0000' AND '9999' AND NOT contains(cell, '.') THEN try_cast(cell AS USMALLINT)
    WHEN regexp_full_match(tidy(cell), '''?0*\d{1,4}(\.0)?') THEN ltrim(tidy(cell), '''')::USMALLINT
END;

CREATE MACRO written_length(cell, unit) AS CASE
    WHEN regexp_full_match(cell, '[1-9]\d{0,2}(,\d{3})+(\.\d*)?') THEN replace(cell, ',', '')::DOUBLE * unit
    WHEN regexp_full_match(cell, '\d{1,3}:[0-5]\d:[0-5]\d(\.\d+)?') THEN epoch(cell::INTERVAL) * 1000
    ELSE try_cast(cell AS DOUBLE) * unit
END;
CREATE MACRO milliseconds(cell, unit) AS
    try_cast(coalesce(try_cast(cell AS DOUBLE) * unit, written_length(tidy(cell), unit)) AS UINTEGER);

CREATE MACRO plain_time(cell) AS
    CASE WHEN strlen(cell) = 19 AND cell LIKE '%:__:__' THEN try_cast(cell AS TIMESTAMP) END;
CREATE MACRO time_parts(cell) AS regexp_extract(
    upper(tidy(cell)),
    '^(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})(?:T|,?\s+)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?[\s\x{202f}]*(?:([AP])\.?M\.?)?\s*(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$',
    ['a', 'b', 'c', 'hour', 'minute', 'second', 'half', 'zone']
);
CREATE MACRO full_year(year) AS CASE strlen(year) WHEN 4 THEN year WHEN 2 THEN '20' || year END;
CREATE MACRO clock_time(p, day_first) AS try_cast(
    CASE
        WHEN strlen(p.a) = 4 THEN p.a || '-' || p.b || '-' || p.c
        WHEN day_first THEN full_year(p.c) || '-' || p.b || '-' || p.a
        ELSE full_year(p.c) || '-' || p.a || '-' || p.b
    END || ' ' || CASE
        WHEN p.half = '' THEN p.hour
        WHEN p.hour::INTEGER <= 12 THEN (p.hour::INTEGER % 12 + if(p.half = 'P', 12, 0))::VARCHAR
    END || ':' || p.minute || ':' || if(p.second = '', '00', p.second)
    AS TIMESTAMP
);
CREATE MACRO utc_offset(zone) AS CASE
    WHEN zone IN ('Z', 'UTC', 'GMT') THEN INTERVAL 0 MINUTE
    WHEN zone <> ''
    THEN to_minutes((zone[1] || '1')::INTEGER * (zone[2:3]::INTEGER * 60 + if(strlen(zone) > 3, zone[-2:]::INTEGER, 0)))
END;
CREATE MACRO office_time(clock, utc_offset, file_zone, office_zone) AS CASE
    WHEN utc_offset IS NOT NULL THEN timezone(office_zone, timezone('UTC', clock - utc_offset))
    WHEN file_zone IS NOT NULL THEN timezone(office_zone, timezone(file_zone, clock))
    ELSE clock
END;
