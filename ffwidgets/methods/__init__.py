"""The papers' fill-factor formulas, one file for each paper, and their claims."""
