"""One module for each form that an explanation is written in."""
