"""What a word or a line is, whatever book it stands in."""
