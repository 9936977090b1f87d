"""Linear axes: from the move to the load in each phase, and the checks of each part."""
