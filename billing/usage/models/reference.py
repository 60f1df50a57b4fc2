"""What staff enter so that calls can be read and placed."""

import re

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models

from accesstariff.core.db.records import Tracked
from billing.usage.readers.fields import ENDS, ESSENTIAL, TITLES
from billing.usage.rules.places import ABROAD
from carriers.directory.fields import identifier_field, state_choices
from carriers.directory.models import Carrier, Office, validate_time_zone

LONGEST_PLACE = 200


def place_choices() -> list[tuple[str, str]]:
    return [*state_choices(), (ABROAD, "Canada or the Caribbean")]


class AreaCode(Tracked):
    """An addition to the built-in table of area codes, or a correction of it."""

    carrier_path = None

    code = models.PositiveSmallIntegerField(
        unique=True, validators=[MinValueValidator(200), MaxValueValidator(999)]
    )
    place = models.CharField(max_length=6, choices=place_choices)

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return str(self.code)


def validate_time_pattern(pattern: str) -> None:
    codes = re.findall(r"%(.?)", pattern if "%z" in pattern else pattern.removesuffix("%Z"))
    if unknown := [code for code in codes if code not in set("YymbBdjHIpMSfgnzaA")]:
        raise ValidationError(f"%{unknown[0]} is not a code. The manual lists them, under Import profiles.")
    needed = {"year": "Yy", "month": "mbBj", "day": "dj", "hour": "HI", "minute": "M"}
    for part, own in needed.items():
        if sum(code in own for code in codes) != 1:
            raise ValidationError(f"The pattern needs the {part} once, such as %{own[0]}.")
    if ("I" in codes) != ("p" in codes):
        raise ValidationError("A 12-hour clock needs both %I and %p.")


class Profile(Tracked):
    """How to read one switch's files."""

    class Shape(models.TextChoices):
        HEADER = "header", "Columns with a header"
        NUMBERED = "numbered", "Columns without a header"
        FIXED = "fixed", "Fixed positions"
        XML = "xml", "XML"
        JSON = "json", "JSON Lines"

    class Times(models.TextChoices):
        USUAL = "usual", "Any usual way, with the month before the day"
        DAY_FIRST = "day first", "31/03/2026 14:05:00"
        COMPACT = "compact", "260331 140500 or 20260331140500"
        UNIX = "unix", "Seconds since 1970"

    class Unit(models.TextChoices):
        SECONDS = "seconds", "Seconds, or H:MM:SS"
        TENTHS = "tenths", "Tenths of a second"
        MILLISECONDS = "milliseconds"
        MINUTES = "minutes"
        MINUTES_SECONDS = "mm:ss", "Minutes and seconds (02:05)"
        HOURS_MINUTES = "hh:mm", "Hours and minutes (02:05)"
        EMI = "mmmmsst", "Minutes, seconds and tenths (MMMMSST)"

    TREES = (Shape.XML, Shape.JSON)  # the shapes whose fields have paths
    # All that bears on how a file is read, besides the rules.
    SETTINGS = (
        *("shape", "columns", "record_element", "times", "time_pattern", "time_zone"),
        *("length_unit", "blank_is_unanswered", "prefixes"),
    )

    carrier_path = "carrier"

    name = models.CharField(max_length=60, unique=True)
    carrier = models.ForeignKey(
        Carrier,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="+",
        help_text="Without one, only staff who work for all carriers can use it.",
    )
    file_pattern = models.CharField(
        "files named",
        max_length=100,
        blank=True,
        help_text="Such as Master*.csv. Such files use this profile unless another is chosen.",
    )
    shape = models.CharField(max_length=10, choices=Shape, default=Shape.HEADER, editable=False)
    columns = models.JSONField(default=dict, editable=False)  # each field's title, number, positions or path
    times = models.CharField("starts look like", max_length=10, choices=Times, default=Times.USUAL)
    time_pattern = models.CharField(
        "or have this pattern",
        max_length=60,
        blank=True,
        validators=[validate_time_pattern],
        help_text="Such as %d.%m.%Y %Hh%M. Leave it empty unless the preview cannot read the starts.",
    )
    time_zone = models.CharField(
        max_length=60,
        blank=True,
        validators=[validate_time_zone],
        help_text="Such as UTC. Leave it empty if the switch writes each office's own time.",
    )
    length_unit = models.CharField("lengths are in", max_length=12, choices=Unit, default=Unit.SECONDS)
    blank_is_unanswered = models.BooleanField("a blank length means unanswered", default=False)
    prefixes = models.CharField(
        "prefixes to strip",
        max_length=200,
        blank=True,
        validators=[
            RegexValidator(r"^[0-9A-DXa-dx*#+,\s]*\Z", "Use digits, *, #, +, A to D, and X for any digit.")
        ],
        help_text="Such as 9, 1234#. One is stripped only if a whole number follows it.",
    )
    record_element = models.CharField(
        "each call is in an element named", max_length=100, blank=True, help_text="Such as Call, or In, Out."
    )
    sample = models.TextField(blank=True, editable=False)  # the first lines of a file, for the preview

    class Meta:
        ordering = ["name"]
        verbose_name = "import profile"

    def __str__(self) -> str:
        return self.name

    @property
    def prefix_list(self) -> list[str]:
        return self.prefixes.upper().replace(",", " ").split()

    @property
    def missing_fields(self) -> list[str]:
        """Those without which no call can be read."""
        has_ends = all(end in self.columns for end in ENDS)
        needed = (field for field in ESSENTIAL if not (field == "seconds" and has_ends))
        return [field for field in needed if field not in self.columns]

    def clean(self) -> None:
        if self.shape not in self.Shape.values:
            raise ValidationError(f"The shape is one of {', '.join(self.Shape.values)}.")
        if self.shape == self.Shape.XML and not self.record_element:
            raise ValidationError({"record_element": "Say which element holds one call."})
        for field, place in self.columns.items():
            if field not in TITLES:
                raise ValidationError(f"A call has no field “{field}”. It has {', '.join(TITLES)}.")
            if fault := place_fault(self.shape, place):
                raise ValidationError(f"{TITLES[field]}: {fault}")


def place_fault(shape: str, place: object) -> str:
    """What is wrong with the place of a field, in a profile of that shape."""
    if not (isinstance(place, str) and 0 < len(place.strip()) <= LONGEST_PLACE and place.isprintable()):
        return f"Give its place as text, in up to {LONGEST_PLACE} characters."
    if shape == Profile.Shape.NUMBERED and not re.fullmatch(r"[1-9][0-9]{0,3}", place):
        return "Give the column's number, counted from 1."
    span = re.fullmatch(r"([1-9][0-9]{0,3})(?:-([1-9][0-9]{0,3}))?", place)
    if shape == Profile.Shape.FIXED and not (span and int(span[1]) <= int(span[2] or span[1])):
        return "Give a position, or the first and the last, such as 15-24."
    return ""


def subject_choices() -> list[tuple[str, str]]:
    ends = [("own_number", "Number at this office"), ("far_number", "Number at the far end")]
    skipped = ("start", "time", "other_leg")
    return [*ends, *((field, title) for field, title in TITLES.items() if field not in skipped)]


class Rule(Tracked):
    """Gives some of a profile's calls a CIC, an office or the like, or leaves them out."""

    class Test(models.TextChoices):
        IS = "is", "is"
        BEGINS = "begins", "begins with"
        CONTAINS = "contains", "contains"
        IS_NOT = "not is", "is not"
        NOT_BEGINS = "not begins", "does not begin with"

    MARKS = {
        **{f"feature_group {letter}": f"Feature Group {letter.upper()}" for letter in "abcd"},
        "premium no": "Non-premium",
        "lata intralata": "IntraLATA",
        "lata interlata": "InterLATA",
        "query vertical": "Vertical query",
        "query lnp": "Portability query",
        "transit yes": "Transit",
    }

    carrier_path = "profile__carrier"

    profile = models.ForeignKey(Profile, models.CASCADE, related_name="rules")
    field = models.CharField("when", max_length=20, choices=subject_choices, blank=True)
    test = models.CharField(max_length=10, choices=Test, default=Test.IS)
    values = models.CharField("any of", max_length=2000, blank=True)
    and_field = models.CharField("and", max_length=20, choices=subject_choices, blank=True)
    and_test = models.CharField("test", max_length=10, choices=Test, default=Test.IS)
    and_values = models.CharField("any of", max_length=2000, blank=True)
    cic = models.CharField(
        "CIC", max_length=4, blank=True, validators=[RegexValidator(r"^[0-9]{4}\Z", "A CIC is four digits.")]
    )
    ocn = identifier_field("OCN")
    direction = models.CharField(max_length=1, blank=True, choices={"O": "Originating", "T": "Terminating"})
    route = models.CharField(max_length=6, blank=True, choices={"direct": "Direct", "tandem": "Tandem"})
    office = models.ForeignKey(Office, models.PROTECT, null=True, blank=True, related_name="+")
    mark = models.CharField("mark as", max_length=20, blank=True, choices=MARKS)
    exclude = models.CharField("exclude as", max_length=60, blank=True)

    class Meta:
        ordering = ["pk"]
        default_permissions = ()

    def __str__(self) -> str:
        subjects = dict(subject_choices())
        tests = dict(self.Test.choices)
        when = " and ".join(
            f"{subjects[field]} {tests[test]} {', '.join(values) or 'empty'}"
            for field, test, values in self.conditions
        )
        given = [self.cic and f"CIC {self.cic}", self.ocn and f"OCN {self.ocn}"]
        given += [self.get_direction_display(), self.get_route_display()]
        given += [
            str(self.office or ""),
            self.get_mark_display(),
            self.exclude and f"exclude as {self.exclude}",
        ]
        return f"{when or 'Otherwise'}: {', '.join(filter(None, given))}"

    @property
    def conditions(self) -> list[tuple[str, str, list[str]]]:
        """(field, test, values). With no values, the test is against an empty cell."""
        pairs = (self.field, self.test, self.values), (self.and_field, self.and_test, self.and_values)
        return [
            (field, test, re.findall(r"[^,\s](?:[^,]*[^,\s])?", values) or [""])
            for field, test, values in pairs
            if field
        ]

    @property
    def gives(self) -> dict[str, str]:
        marked, _, word = self.mark.partition(" ")
        office = self.office.clli if self.office else ""
        given = {"cic": self.cic, "direction": self.direction, "route": self.route, "office": office}
        if self.ocn:  # A CIC would outrank it, so the rule also blanks that.
            given |= {"ocn": self.ocn, "cic": " "}
        return {field: value for field, value in (given | {marked: word}).items() if value}

    def clean(self) -> None:
        if bool(self.gives) == bool(self.exclude):
            raise ValidationError("A rule either gives its calls something, or excludes them.")
        if self.cic and self.ocn:
            raise ValidationError({"ocn": "Give a CIC or an OCN, not both."})
        if (self.values and not self.field) or (self.and_values and not self.and_field):
            raise ValidationError("Choose the field in which to look for these values.")
        if self.exclude and not self.conditions:
            raise ValidationError("This would exclude every call. Say when it applies.")
        for field, test, values in self.conditions:
            if values == [""] and test not in (self.Test.IS, self.Test.IS_NOT):
                raise ValidationError("Give the values to look for.")
            if self.direction and field in ("own_number", "far_number"):
                raise ValidationError("The direction decides which end is which. Test the calling number.")
