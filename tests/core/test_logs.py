from accesstariff.core.links import link
from tests.support import business


def test_a_refusal_is_one_line_and_a_crash_has_its_traceback(db, client, caplog, monkeypatch):
    client.force_login(business.staff("clerk", "view_customer"))
    client.raise_request_exception = False
    monkeypatch.setattr("accesstariff.core.web.lists.xlsx_download", lambda *_: 1 / 0)

    assert client.get(link("directory_user_changelist")).status_code == 403
    assert len(caplog.text.splitlines()) == 1
    assert client.get(link("directory_customer_export")).status_code == 500
    assert "ZeroDivisionError" in caplog.text
