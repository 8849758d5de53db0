"""One student's marks: which checks run where."""
