"""The perceptron with rescaling (Dunagan and Vempala, 2002), in fixed point."""

from exactlp.methods.perceptron.method import perceptron

__all__ = ["perceptron"]
