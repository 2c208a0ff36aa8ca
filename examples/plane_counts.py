"""Three counts in the plane that no enumeration reaches: a moment of a polygon, a circle and a curve of one's own."""

from fractions import Fraction

from barvinok_isl import plane

triangle = [(0, 0), (10**12, 0), (0, Fraction(10**12, 3))]
points = plane.count_polygon(triangle)
print("points of the triangle:", points)
print("their mean x:", Fraction(plane.sum_polygon(triangle, "x"), points))

print("points within 10^9 of the origin:", plane.circle(10**18))

# Under x^3 + y^3 = r^3, the slope at (x, y) is -x^2/y^2.
r = 10**6
under_cubic = plane.count_under_curve(
    1, r, lambda x, y: x**3 + y**3 <= r**3, lambda x, y, dx, dy: x * x * dx >= y * y * dy, sharp=True
)
print("pairs x, y >= 1 with x^3 + y^3 <= 10^18:", under_cubic)
