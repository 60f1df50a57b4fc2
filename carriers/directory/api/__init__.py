from carriers.directory.api import records, staff

RESOURCES = [*records.RESOURCES, *staff.RESOURCES]
