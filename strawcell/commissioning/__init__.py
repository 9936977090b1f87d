"""The procedures of the commissioning day, which span the other packages."""
