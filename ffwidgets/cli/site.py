"""`ffwidgets site DIR`: build the course as static pages."""

import argparse

from ffwidgets.cli.files import typed_path
from ffwidgets.site.tools import check_tools


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", metavar="DIR", type=typed_path, help="where to put it; files of your own there are kept"
    )
    parser.add_argument(
        "--lessons",
        metavar="FOLDER",
        type=typed_path,
        help="add this folder's notebooks, which are run; one with the name of ours replaces it",
    )
    parser.add_argument(
        "--draft", action="store_true", help="build in seconds: run no notebook, and so draw no pictures"
    )


def run(arguments: argparse.Namespace) -> int:
    check_tools()
    from ffwidgets.site.build import build_site  # it needs the extra that was just checked for

    def say(text: str) -> None:
        print(text, flush=True)

    count = build_site(arguments.folder, lessons=arguments.lessons, pictures=not arguments.draft, say=say)
    say(f"Wrote {count} pages to {arguments.folder}. To see them, run this and open http://localhost:8000/")
    say(f'  python -m http.server --bind 127.0.0.1 --directory "{arguments.folder}"')
    return 0
