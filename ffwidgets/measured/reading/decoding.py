from ffwidgets.files.decoding import decode, tidy

__all__ = ["decode", "tidy"]
