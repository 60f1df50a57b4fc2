"""Minutes worked out from something other than call records. Nothing here knows Django or the clock."""
