import socket
from datetime import date

import pytest

from accesstariff.core.output.letters import CERTIFIED, Letter
from accesstariff.core.output.mail import MailFailure, mail_send, site_url
from tests.support.downloads import pdf_pages


def test_a_line_break_in_a_name_cannot_add_a_header(mailoutbox):
    mail_send(
        to="access@juniper.example",
        subject="Due\nBcc: other@basalt.example",
        body="Text",
        sender_name="Weiser, Inc.\r\n",
        files={"bill.pdf": b"%PDF"},
    )
    message = mailoutbox[0].message()
    assert message["Subject"] == "Due Bcc: other@basalt.example"
    assert message["From"] == '"Weiser, Inc." <accesstariff@localhost>'
    assert mailoutbox[0].attachments[0] == ("bill.pdf", b"%PDF", "application/pdf")


def test_a_server_that_does_not_answer_is_a_failure(settings):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = silent.getsockname()
        with pytest.raises(MailFailure, match=r"access@juniper\.example was not sent"):
            mail_send(to="access@juniper.example", subject="Due", body="Text")


def test_links_begin_with_the_site_address(settings):
    settings.SITE_URL = "https://billing.weiser.example/"
    assert site_url("/admin/") == "https://billing.weiser.example/admin/"


def test_a_letter_prints_markup_as_text():
    letter = Letter(
        "Weiser",
        "",
        "#panic() *Juniper*",
        "1 Main St\r\nBoise",
        date(2026, 4, 1),
        "Your $report$",
        ["Send it."],
        facts=[("Account", "A-100")],
        table=[["Bill", "Amount"], ["W-1", "$1.00"]],
        delivery=CERTIFIED,
    )
    text = pdf_pages(letter.pdf())[0]
    for words in ("#panic() *Juniper*", "Your $report$", "April 1, 2026", "CERTIFIED", "A-100", "$1.00"):
        assert words in text
