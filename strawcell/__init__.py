"""The `strawcell` command: it parses, wires the packages together and prints."""
