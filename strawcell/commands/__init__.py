"""The work behind each command, imported only when that command runs."""
