"""What all text for people shares: tables, sums to add up, and the summary of a result."""
