"""Files in the containers that users send."""

import io
import zipfile
from datetime import datetime

from xlsxwriter import Workbook


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def xlsx(*sheets):
    buffer = io.BytesIO()
    with Workbook(buffer, {"default_date_format": "m/d/yy h:mm"}) as book:
        book.set_properties({"created": datetime(2026, 1, 1)})
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return buffer.getvalue()
