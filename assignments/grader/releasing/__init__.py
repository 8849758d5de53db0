"""From the instructor's sources to the handouts."""
