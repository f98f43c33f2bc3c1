"""`python -m ffwidgets` is the `ffwidgets` command."""

from ffwidgets.cli import main

raise SystemExit(main())
