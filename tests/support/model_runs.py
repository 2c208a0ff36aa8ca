"""What the model of a loop nest says that a run does, found by listing its points with isl alone."""

import islpy as isl
from support.counters import at


def _points(points):
    found, rank = [], points.dim(isl.dim_type.set)

    def add(point):
        found.append(tuple(point.get_coordinate_val(isl.dim_type.set, k).to_python() for k in range(rank)))

    points.foreach_point(add)
    return found


def accesses_in_order(nest, values=None):
    """(array, index, write) for each access to an array, in the order of the schedule."""
    timed = []
    for statement in nest.statements:
        length = statement.schedule.dim(isl.dim_type.out)
        for position, access in enumerate(statement.accesses):
            if nest.arrays[access.array].shape != ():
                pairs = statement.schedule.flat_range_product(access.relation)
                pairs = pairs.intersect_domain(statement.instances(access.guard))
                for point in _points(at(pairs.range(), values or {})):
                    timed.append((point[:length], position, (access.array, point[length:], access.write)))
    return [access for _, _, access in sorted(timed)]


def flops(nest, values=None):
    def size(points):
        return at(points, values or {}).count_val().to_python()

    return sum(
        statement.flops * size(statement.domain)
        + sum(branch.flops * size(statement.instances(branch.guard)) for branch in statement.branches)
        for statement in nest.statements
    )
