"""grades.csv, the pages, and the file to upload."""
