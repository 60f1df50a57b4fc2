"""Writes `owner.xlsx` and has LibreOffice save it in each format: `python tests/core/workbooks/make.py`."""

import subprocess
from datetime import date, datetime, time, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from xlsxwriter import Workbook

# A value, its format, and the text that its owner means by it. None is for what is ambiguous.
NUMBERS = [
    (12345, "00000000", "00012345"),
    (701, "0000", "0701"),
    (42, '"INV-"0000', "INV-0042"),
    (42, '"FY26-"000', "FY26-042"),
    (21341234, "00000-0000", "02134-1234"),
    (2085550101, "[<=9999999]###-####;(###) ###-####", "(208) 555-0101"),
    (5550101, "[<=9999999]###-####;(###) ###-####", "555-0101"),
    (45, "0_%", "45"),
    (45, "0*%", "45"),
    (45, '0"%"', "45"),
    (45, "0\\%", "45"),
    (0.45, "0%", "45%"),
    (0.4567, "0%", "45.67%"),
    (0.45, "0.0%;[Red]-0.0%", "45%"),
    (45, "[<=1]0%;0", "45"),
    (0.001234, "0.00", "0.001234"),
    (1234.5, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)', "1234.5"),
    (-5, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)', "-5"),
    (0, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)', "0"),
    (250, '"USD "0', "250"),
    (250, "[$$-409]0", "250"),
    (250, "[$€-407]#,##0.00", "€250"),
    (90, '0" days"', "90"),
    (1, '"yes";;"no"', "yes"),
    (2085550101, "0.00E+00", "2085550101"),
    (1234567, '#,##0,"K"', "1234567"),
    (1234567, "#,##0,", None),
    (9999, ";;;", None),
    (1234567890123456789, "0", None),
]
TIMES = [
    (date(2026, 2, 10), "d-mmm-yy", "2026-02-10"),
    (datetime(2026, 2, 10, 14, 5, 9), "m/d/yy h:mm", "2026-02-10 14:05:09"),
    (time(14, 5, 9), "h:mm:ss AM/PM", "14:05:09"),
    (timedelta(hours=26, seconds=5), "[h]:mm:ss", "26:00:05"),
]


def write(path):
    with Workbook(path, {"date_1904": True}) as book:
        numbers = book.add_worksheet("Numbers")
        numbers.set_column(0, 0, 40)
        for row, (value, pattern, _) in enumerate(NUMBERS):
            numbers.write(row, 0, value, book.add_format({"num_format": pattern}))
        times = book.add_worksheet("Times")
        for column, (value, pattern, _) in enumerate(TIMES):
            times.write(2, column + 1, value, book.add_format({"num_format": pattern}))

        sheet = book.add_worksheet("Layout")
        sheet.write_row(0, 0, ["name", "amount", "amount", "code", "note"])
        sheet.merge_range("A2:A3", "Elm", None)
        sheet.write_row("B2", [9, 1, "a"])
        sheet.write_row("B3", [9, 2, "b"])
        sheet.write_row("A4", ["Hidden", 9, 3, "c"])
        sheet.write_row("A5", ["Oak", 9])
        sheet.write_formula("C5", "=2+2", None, 4)
        sheet.write_formula("E5", "=1/0", None, "#DIV/0!")
        sheet.write_comment("C2", "Comment 77")
        sheet.set_row(3, options={"hidden": True})
        sheet.set_column("B:B", options={"hidden": True})
        sheet.set_column("D:D", options={"hidden": True})

        zeros = book.add_worksheet("Zeros")
        zeros.write_formula("A1", "=1-1", None, "")
        zeros.write_formula("B1", '=IF(A1=0,"","x")', None, "")
        zeros.write("C1", "end")
        for name, hide in (("Template", "hide"), ("Secret", "very_hidden")):
            hidden = book.add_worksheet(name)
            hidden.write_row(0, 0, ["Sample", 9999])
            getattr(hidden, hide)()


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        write(Path(scratch, "owner.xlsx"))
        for kind in ("xlsx", "xls", "ods"):
            profile = f"-env:UserInstallation={Path(scratch).as_uri()}"
            saving = ["--headless", "--convert-to", kind, "--outdir", Path(__file__).parent]
            subprocess.run(["soffice", profile, *saving, Path(scratch, "owner.xlsx")], check=True)
