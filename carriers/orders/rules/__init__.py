"""What orders, services, outages and labor cost. Nothing here knows Django or the clock."""
