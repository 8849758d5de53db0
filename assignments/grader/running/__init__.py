"""The process that runs a student's code, a statement at a time."""
