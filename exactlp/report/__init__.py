"""Text, figures and pages made from results and events."""
