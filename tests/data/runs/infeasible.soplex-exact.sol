No primal (rational) solution available.
