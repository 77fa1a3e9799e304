"""What the replay checks. Nothing here knows of the solver."""
