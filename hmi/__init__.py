"""All that people read. It decides nothing about the machine."""
