"""`python -m strawcell`."""

from strawcell.cli import main

main()
