-- Reading a telephone number. numbers.py puts these steps in order.
-- A North American number is its ten digits, a foreign one is negative, and a name or a blank is 0.

CREATE MACRO usual_number(cell, number) AS CASE
    -- A number that ends in zeros may have been cast from 2.0856E+09.
    WHEN strlen(cell) = 10 AND number >= 2000000000 AND number % 10000 <> 0 THEN number
    WHEN number BETWEEN 12000000000 AND 19999999999 AND strlen(cell) <= 12 AND number % 10000 <> 0
    THEN number - 10000000000
    WHEN cell IS NULL OR cell = 'anonymous' THEN 0
    ELSE try_cast(regexp_extract(cell, '^(?:"[^"<]*" ?)?<?(?:sips?|tel):(?:\+?1)?([2-9]\d{9})(?:[@>]|$)', 1) AS BIGINT)
END;
CREATE MACRO is_scientific(cell) AS regexp_full_match(cell, '\s*\d([.,]\d+)?[eE]\+?\d+\s*');

-- Of a name and an address (RFC 3261, 20.10), the address. The name may itself have brackets.
CREATE MACRO address(cell) AS CASE
    WHEN NOT regexp_matches(cell, '<.*>') THEN cell
    ELSE regexp_extract(cell, '^\s*(?:"(?:[^"\\]|\\.)*")?[^<]*<([^>]*)>', 1)
END;
CREATE MACRO unescaped(cell) AS
    replace(replace(replace(replace(lower(cell), '%2b', '+'), '%23', '#'), '%2a', '*'), '%20', '');
-- Without scheme, host, parameters, extension or punctuation. A host alone is no subscriber.
CREATE MACRO subscriber(uri) AS regexp_replace(
    uri,
    '^sips?:\d+(\.\d+){3}([:;][^@]*)?$|^[\s"]*(tel|sips?):|[@;?:].*|((x|ext\.?)\s*\d+|[.,]00?|#)\s*$'
    '|[\s\x{a0}\x{feff}\x{200b}-\x{2015}().,/''="_-]',
    '', 'g'
);
CREATE MACRO parameter(uri, name) AS
    regexp_replace(regexp_extract(uri, ';' || name || '=(\+?[-.()\d]+)([;@>]|$)', 1), '[-.()]', '', 'g');
-- A local number (RFC 3966, 5.1.5) lies in the country, or the area code, of its context.
CREATE MACRO in_context(digits, context) AS CASE
    WHEN NOT prefix(context, '+') OR NOT regexp_full_match(digits, '\d+') THEN digits
    WHEN NOT prefix(context, '+1') THEN context || ltrim(digits, '0')
    WHEN strlen(context || digits) = 12 THEN context || digits
    ELSE digits
END;

-- The long figures are ANONYMOUS, RESTRICTED, UNAVAILABLE, BLOCKED, UNKNOWN and PRIVATE on a keypad.
CREATE MACRO is_withheld(digits) AS regexp_full_match(
    digits,
    '\+?(1?0*|1+|9{7,}|266696687|86282452253|2562533|8656696|7748283)|\+7378742833|\\n|na|nil|null|none|asterisk'
    '|anonymous|restricted|unavailable|notavailable|blocked|unknown|private|withheld|outofarea|nocallerid|nonumber'
    '|(anonymous|unknown|private|restricted)(caller|number)|unsubscribed|suppressed'
);
CREATE MACRO caller(number) AS CASE WHEN number = 7378742833 OR number = 9999999999 THEN 0 ELSE number END;
CREATE MACRO dialed(digits) AS CASE
    WHEN is_withheld(digits) THEN 0
    WHEN regexp_full_match(digits, '(\+?1)?\d{10}|(0|0111)[2-9]\d{9}') THEN right(digits, 10)::BIGINT
    -- These countries' numbers are longer, so ten digits are North American, and lack their 1.
    WHEN strlen(digits) = 11 AND regexp_full_match(digits, '\+(2[01]|3[0134]|4[0148]|5[125-8]|61|7\d|8[16]|9[01248])\d[2-9]\d+')
    THEN digits::BIGINT
    WHEN regexp_full_match(digits, '(\+|\+?011)[2-9]\d{6,14}|01[2-9]\d{7,14}')
    THEN -regexp_replace(digits, '^\+?(011?)?', '')::BIGINT
    WHEN regexp_full_match(digits, '11[2-9]\d{9,14}') THEN -digits[3:]::BIGINT  -- 011, less its zero
    WHEN regexp_full_match(digits, '\+?\d{1,18}') THEN digits::BIGINT
    ELSE 0
END;
-- Codes such as 411, and Feature Group B's 950 numbers, are whole as they stand.
CREATE MACRO is_unread(number, digits) AS (number BETWEEN 0 AND 1999999999 OR number > 9999999999)
    AND NOT is_withheld(digits) AND NOT regexp_full_match(digits, '1?[2-9]11|988|1?950\d{4}|101\d{4}0*');

-- RFC 4694: where a ported number is routed, and the carrier that takes the call.
CREATE MACRO routing_number(cell) AS
    try_cast(regexp_extract(parameter(unescaped(cell), 'rn'), '^(?:\+?1)?([2-9]\d{9})$', 1) AS BIGINT);
CREATE MACRO carrier_parameter(cell) AS
    nullif(regexp_extract(parameter(unescaped(cell), 'cic'), '^(?:\+1)?(\d{3,4})$', 1), '');

CREATE MACRO number_text(number) AS
    CASE WHEN number < 0 THEN '011' || -number WHEN number > 0 THEN number::VARCHAR ELSE '' END;
