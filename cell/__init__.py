"""The machine's logic. It has no clock, I/O, threads or randomness: see `cell.controller`."""
