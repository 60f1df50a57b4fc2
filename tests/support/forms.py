"""Forms as a browser sends them: with every value that the page holds, the hidden ones too."""

from dataclasses import dataclass, replace
from html.parser import HTMLParser
from urllib.parse import urljoin


@dataclass
class Form:
    address: str
    values: dict

    def filled(self, **values):
        return replace(self, values=self.values | values)

    def send(self, client, *, follow=True):
        return client.post(self.address, self.values, follow=follow)


class _Reader(HTMLParser):
    def __init__(self, address):
        super().__init__()
        self.address = address
        self.forms = []
        self.values = {}
        self.select = self.textarea = None

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        name = given.get("name")
        if tag == "form" and given.get("method") == "post":
            self.values = {}
            self.forms.append(Form(urljoin(self.address, given.get("action")), self.values))
        elif tag == "input" and name and given.get("type") not in ("file", "submit"):
            is_box = given.get("type") in ("checkbox", "radio")
            if "checked" in given or not is_box:
                self.values.setdefault(name, []).append(given.get("value") or ("on" if is_box else ""))
        elif tag == "select":
            self.select = name
        elif tag == "option" and "selected" in given:
            self.values.setdefault(self.select, []).append(given.get("value") or "")
        elif tag == "textarea":
            self.textarea = name

    def handle_data(self, data):
        if self.textarea:
            self.values[self.textarea] = [data.strip()]

    def handle_endtag(self, tag):
        if tag == "textarea":
            self.textarea = None
        elif tag == "form":
            self.values = {}


def form_on(response, action=""):
    """The page's first POST form whose address has `action` in it. Logging out does not count."""
    reader = _Reader(response.wsgi_request.get_full_path())
    reader.feed(response.text)
    return next(form for form in reader.forms if action in form.address and "logout" not in form.address)


def form_at(client, address, action=""):
    return form_on(client.get(address), action)


def said(response):
    """The messages at the top of the page."""
    return " ".join(map(str, response.context["messages"]))
