"""What happens to a pocket at each place round the discs."""
