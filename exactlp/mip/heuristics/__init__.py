"""Ways to find good points. Each only proposes: the incumbent checks what it is offered."""
