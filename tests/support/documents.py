"""A made-up filed tariff, in each format that can be imported."""

from io import BytesIO

import docx
import typst

from carriers.documents.readers import read_tariff

ORIGINAL = "Issued: March 2, 2020    Effective: April 1, 2020"
REVISED = "Issued: May 3, 2024    Effective: June 3, 2024"

# Each sheet's header, text and dates. The check sheet is wrong about sheet 3.
SHEETS = [
    (["Original Title Sheet"], ["Rates and rules for access service in the Larkspur exchange."], ORIGINAL),
    (
        ["1st Revised Sheet No. 1", "Cancels Original Sheet No. 1"],
        ["CHECK SHEET", "Title Original", "1 1st Revised*", "2 Original", "2.1 Original", "3 1st Revised*"],
        REVISED,
    ),
    (
        ["Original Sheet No. 2"],
        ["1. Payment", "Bills are due in thirty days, at the rates shown on", "2nd Revised Sheet No. 3."],
        ORIGINAL,
    ),
    (["Original Sheet No. 2.1"], ["1.1 Deposits", "Effective July 1, 2021, no deposit is asked."], ORIGINAL),
    (
        ["2nd Revised Sheet No. 3", "Cancels 1st Revised Sheet No. 3"],
        ["2.1 Switched Access", "Local switching, per minute $0.012500", "Installation, per trunk $1,250.00"],
        REVISED,
    ),
]
NUMBERS = [("Title", 0), ("1", 1), ("2", 0), ("2.1", 0), ("3", 2)]
COMPANY = "Larkspur Telephone Company"


def pages(at_foot=False):
    return [
        [*text, "", dates, COMPANY, *header] if at_foot else [COMPANY, *header, "", *text, "", dates]
        for header, text, dates in SHEETS
    ]


def as_text(separator="\f", at_foot=False):
    return separator.join("\n".join(page) + "\n" for page in pages(at_foot))


def as_markdown():
    def row(line):
        return f"| {line.replace(' $', ' | $')} |" if "$" in line else line

    return "\n\n".join(
        "\n\n".join([f"# {COMPANY}", *(f"## **{line}**" for line in header), *map(row, text), dates])
        for header, text, dates in SHEETS
    ).replace("$", "\\$")


def as_pdf(sheets=None):
    def line(text):
        return f'#"{text}" \\\n'

    source = "#pagebreak()\n".join("".join(map(line, page)) or "#rect()\n" for page in sheets or pages())
    return typst.compile(source.encode(), ignore_system_fonts=True)


def saved_docx(document):
    file = BytesIO()
    document.save(file)
    return file.getvalue()


def as_docx():
    """As tariffs are kept in Word: a section for each sheet, with a header and a footer of its own."""
    document = docx.Document()
    for at, (header, text, dates) in enumerate(SHEETS):
        section = document.add_section() if at else document.sections[0]
        section.header.is_linked_to_previous = section.footer.is_linked_to_previous = False
        section.header.paragraphs[0].text = "\n".join([COMPANY, *header])
        section.footer.paragraphs[0].text = dates
        for line in text:
            if "$" in line:
                label, amount = document.add_table(1, 2).rows[0].cells
                label.text, amount.text = line.rsplit(" ", 1)
            else:
                document.add_paragraph(line)
    return saved_docx(document)


def read(content, name="tariff.txt"):
    return read_tariff(name, content.encode() if isinstance(content, str) else content)


def numbers(reading):
    return [(sheet.number, sheet.level) for sheet in reading.sheets]


def warned(reading, kind):
    warnings = [*reading.warnings, *(warning for sheet in reading.sheets for warning in sheet.warnings)]
    return [warning.sheet for warning in warnings if warning.kind == kind]
