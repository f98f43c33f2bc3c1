from ffwidgets.files.workbook import is_zip as is_workbook
from ffwidgets.files.workbook import read_workbook

__all__ = ["is_workbook", "read_workbook"]
