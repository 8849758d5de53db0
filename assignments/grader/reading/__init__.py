"""From a student's files to cells, each matched to the handout's."""
