"""Pictures and charts. Geometry is exact until a point is placed on paper."""
