"""The ellipsoid method (Shor; Yudin and Nemirovski; Khachiyan), in fixed point."""

from exactlp.methods.ellipsoid.method import ellipsoid

__all__ = ["ellipsoid"]
