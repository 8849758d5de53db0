"""From a download to a list of files for each student."""
