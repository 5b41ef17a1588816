"""Questions about a model or an answer: audit, ranging, conflicts and bit sizes."""
