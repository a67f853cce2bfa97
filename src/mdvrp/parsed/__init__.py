"""What every reader hands over, and the last step of reading: from those values to a valid instance."""
