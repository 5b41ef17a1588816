"""One module for each family of events, which it turns into steps, pictures and charts."""
