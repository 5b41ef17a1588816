"""exactlp in the place of another library's solver. Each module loads its library on use."""
