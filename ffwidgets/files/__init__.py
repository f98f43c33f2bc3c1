"""Bytes to a grid of cells, with no knowledge of what the cells mean. Lab files and rosters share it.

decoding    bytes to text
workbook    .xlsx, .xls and .ods to rows of cells
separators  lines of text to rows of cells
numbers     a cell to a number
grid        rows of cells to a grid of numbers and texts
limits      how much is accepted, and the error that is raised
"""
