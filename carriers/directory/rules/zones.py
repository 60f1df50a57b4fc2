"""Zones, such as density zones or incumbents' territories. Offices lie in them, and rates name them."""

import re


def zone_name(text: str) -> str:
    """As it is stored and compared: "Zone 2" is "2", and "Verizon East" is "verizon-east"."""
    name = "-".join(re.findall(r"[^\W_]+", text.lower()))
    return name.removeprefix("zone-")
