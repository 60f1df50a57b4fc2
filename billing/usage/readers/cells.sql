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

CREATE MACRO cic_of(cell) AS
    CASE WHEN regexp_full_match(tidy(cell), '0*\d{1,4}(\.0+)?') THEN tidy(cell)::USMALLINT END;

-- For a call with no CIC. rules/codes.py explains the numbers.
CREATE MACRO base_36(letter) AS ascii(letter) - if(letter < 'A', 48, 55);

CREATE MACRO ocn_code(cell) AS [CASE WHEN regexp_full_match(ocn, '[0-9A-Z]{4}')
    THEN 10000 + ((base_36(ocn[1]) * 36 + base_36(ocn[2])) * 36 + base_36(ocn[3])) * 36 + base_36(ocn[4])
END FOR ocn IN [if(regexp_full_match(tidy(cell), '\d{1,3}'), lpad(tidy(cell), 4, '0'), code(tidy(cell)))]][1];

CREATE MACRO exchange_code(number) AS
    CASE WHEN number BETWEEN 2000000000 AND 9999999999 THEN (2000000 + number // 10000)::INTEGER END;
