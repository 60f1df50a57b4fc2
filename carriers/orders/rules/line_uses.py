"""What lines or trunks are used for, where a tariff prices their calls differently."""

WATS = "wats"
FORWARDED = "forwarded"
DIRECTORY = "directory"

LINE_USES = {
    WATS: "closed end of WATS",
    FORWARDED: "answer supervision forwarded",
    DIRECTORY: "directory assistance",
}
LINE_USE_CHOICES = {use: words[0].upper() + words[1:] for use, words in LINE_USES.items()}


def applies_to(use: str, traffic: str, feature_group: str) -> bool:
    """Whether the use sets these of the lines' calls apart."""
    if use == FORWARDED:
        return feature_group == "fga" and traffic == "originating"
    return use != DIRECTORY or traffic == "terminating"


def use_fault(use: str, feature_group: str) -> str:
    """Why lines of the feature group cannot have the use. Empty if they can."""
    is_trunk_side = use == FORWARDED and feature_group != "fga"
    return "This is only for line-side service, which is Feature Group A." if is_trunk_side else ""
