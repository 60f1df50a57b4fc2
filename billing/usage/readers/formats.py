"""Naming the formats that hold no table of calls for us, so that a refusal can say what a file is."""

import re

from accesstariff.core.values.errors import Refusal

_UNPACK = "Unpack it, or pack it with gzip or ZIP."
_EXPORT = "Export the calls as CSV, XML or JSON Lines."
_LINES = "Save it as JSON Lines, with one call on each line."
_BANK = "Import it with the bank's files."

# No profile could read these.
_BINARY = {
    rb"BZh\d1AY&SY": ("a bzip2 archive", _UNPACK),
    rb"\xfd7zXZ\x00": ("an xz archive", _UNPACK),
    rb"7z\xbc\xaf\x27\x1c": ("a 7-Zip archive", _UNPACK),
    rb"Rar!\x1a\x07": ("a RAR archive", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("a Zstandard archive", _UNPACK),
    rb".{257}ustar": ("a tar archive", _UNPACK),
    rb"SQLite format 3\x00": ("a SQLite database", _EXPORT),
    rb"\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|\x0a\x0d\x0d\x0a": ("a packet capture", _EXPORT),
    rb"(.{28})?\x00.\x00\x00\xaa": ("a binary AMA (BAF) file", _EXPORT),
}
_TEXT = {
    r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|table)\b": ("a web page", "Save it as CSV or XLSX."),
    r"\s*<\?xml.{0,400}office:spreadsheet": ("an Excel 2003 XML workbook", "Save it as CSV or XLSX."),
    r"\s*\[\s*[{\[]": ("a JSON array", _LINES),
    r'\s*\{\s*\n\s*"': ("a JSON document", _LINES),
    r'\s*\{(\s*"\w+"\s*:[^,{\[]+,){0,4}\s*"\w+"\s*:\s*\[\s*\{[^\n]*$': ("a JSON document", _LINES),
    r".*\n\s+Acct-(Status-Type|Session-Id) = ": ("a RADIUS detail log", _EXPORT),
    r"(.*\n)?(INSERT INTO|CREATE TABLE) ": ("a database dump", _EXPORT),
    r"[^\n]*(\b\w+=[^;,\n]*; ?){3}\w+=": ("a log of names and values", _EXPORT),
    r"[^\n]*\d\d:\d\d:\d\d[^\n,;]*(%\w+-\d-\w+|\w\[\d+\]):": ("a system log", _EXPORT),
    r"01,[^,]*,[^,]*,\d{6},\d{4},": ("a BAI2 bank file", _BANK),
    r"101[ \d]\d{9}.{21}094101": ("a NACHA bank file", _BANK),
    r"ISA(\W)\d\d\1": ("an X12 message", _BANK),
}


def refuse_binary(beginning: bytes, source: str) -> None:
    for pattern, (what, advice) in _BINARY.items():
        if re.match(pattern, beginning, re.S):
            raise Refusal(f"{source}: This is {what}, which is not read. {advice}")


def refuse_other_text(beginning: str, source: str) -> None:
    """Ask only when no columns are found: a good table may begin in the same way."""
    for pattern, (what, advice) in _TEXT.items():
        if re.match(pattern, beginning[:2000], re.S | re.I):
            raise Refusal(f"{source}: This is {what}, which is not read as calls. {advice}")
