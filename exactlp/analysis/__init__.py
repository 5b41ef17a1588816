"""Questions about a model or an answer: ranges, conflicts, repairs, duals and all solutions."""
