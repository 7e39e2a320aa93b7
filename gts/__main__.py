"""`python -m gts`."""

from gts.cli import main

main()
