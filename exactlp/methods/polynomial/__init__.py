"""What the ellipsoid method and the perceptron share: bounds, subsystems and exact recovery."""
