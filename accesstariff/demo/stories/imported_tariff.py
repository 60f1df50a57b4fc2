"""A neighbouring company's tariff has been read in, and waits for review. Its check sheet is out of date."""

from accesstariff.demo.year import Demo
from carriers.documents.services.review import document_import

FIRST = "Issued: March 2, 2020    Effective: April 1, 2020"
LATER = "Issued: May 3, 2024    Effective: June 3, 2024"

SHEETS = [
    ("Original Title Sheet", "Rules and rates for switched access in the Larkspur exchange.", FIRST),
    (
        "1st Revised Sheet No. 1\nCancels Original Sheet No. 1",
        "Check Sheet\n\nTitle\tOriginal\n1\t1st Revised*\n2\tOriginal\n3\tOriginal\n4\t1st Revised*",
        LATER,
    ),
    (
        "Original Sheet No. 2",
        "1. Bills\n\nThe company bills once a month. A bill is due 30 days after its date.",
        FIRST,
    ),
    ("", "2. Deposits\n\nA new customer may be asked to deposit two months of expected charges.", FIRST),
    (
        "2nd Revised Sheet No. 4\nCancels 1st Revised Sheet No. 4",
        "3.1 Switched Access Rates\n\nLocal switching, per minute\t$0.012500\n"
        "Tandem transport, per minute\t$0.003100\nInstallation, per trunk\t$185.00\nEntrance facility\tICB",
        LATER,
    ),
]


def end(demo: Demo) -> None:
    text = "\f".join(
        f"Larkspur Telephone Company\n{head}\n\n{body}\n\n{foot}\n" for head, body, foot in SHEETS
    )
    document_import(name="larkspur-tariff.txt", content=text.encode(), code="larkspur", user=demo.user)
