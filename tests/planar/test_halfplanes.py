from hypothesis import given, settings
from hypothesis import strategies as st
from support.plane import clouds, points_in

from barvinok_isl._support.vectors import clear_denominators
from barvinok_isl.planar.fan import level, signed_cones
from barvinok_isl.planar.halfplanes import count_halfplanes, vertices_of_halfplanes
from barvinok_isl.plane import convex_hull


@settings(max_examples=80)
@given(clouds, st.randoms(use_true_random=False))
def test_rows_in_any_order_with_repeats_and_rows_that_only_touch(cloud, rng):
    hull = convex_hull(cloud)
    normals = [cone.first for cone in signed_cones(hull)]
    rows = [clear_denominators((-min(level(normal, vertex) for vertex in hull), *normal)) for normal in normals]
    rows.append(tuple(3 * entry for entry in rows[0]))
    rng.shuffle(rows)
    assert count_halfplanes(rows) == len(points_in(hull))
    vertices = vertices_of_halfplanes(rows)
    start = vertices.index(hull[0])
    assert vertices[start:] + vertices[:start] == hull
