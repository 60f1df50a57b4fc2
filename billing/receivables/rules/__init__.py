"""Due dates, settlement and interest. Nothing here reads the database or the clock."""
