"""Stage 2: the blocks of numbers in a sheet become tables, with a meaning for each heading."""
