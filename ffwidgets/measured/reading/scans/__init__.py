"""Stage 4: the rows of a pair of columns become single scans, the right way up."""
