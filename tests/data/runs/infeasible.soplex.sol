No primal information available.
