"""Random Presburger sets as isl text, and their counts and sums by isl's enumeration."""

import itertools

import islpy as isl

from .piecewise import value_at
from .polyhedra import integer_points


def affine(coefficients, names, constant=0):
    return f"{constant}" + "".join(f"{a:+}*{name}" for a, name in zip(coefficients, names, strict=True) if a)


def random_affine(rng, names, size=2):
    return affine([rng.randint(-size, size) for _ in names], names, rng.randint(-3, 5))


def set_of_rows(inequalities, equations, dim):
    """Each row is a constant and then the coefficients."""
    names = [f"x{i}" for i in range(dim)]
    rows = [(row, ">=") for row in inequalities] + [(row, "=") for row in equations]
    conditions = " and ".join(f"{affine(row[1:], names, row[0])} {relation} 0" for row, relation in rows)
    return isl.Set(f"{{ [{', '.join(names)}] : {conditions} }}")


def random_condition(rng, variables, parameters=(), *, plain=False):
    """Bounds on each variable, which follow the parameters, and further constraints: any of isl's, unless `plain`."""

    def form(size=2):
        return random_affine(rng, [*variables, *parameters], size)

    def bound():
        return affine([rng.choice([0, 1, 1, -1]) for _ in parameters], parameters, rng.randint(0, 4))

    kinds = [
        lambda: f"{form(1)} >= 0",
        lambda: f"{form(3)} >= 0",
        lambda: f"{form()} >= 0",
        lambda: f"{form()} = 0",
        lambda: f"({form()}) mod {rng.randint(2, 4)} <= {rng.randint(0, 1)}",
        lambda: f"floor(({form(1)})/{rng.randint(2, 3)}) <= {form(1)}",
        lambda: f"({form(1)} > 0 or {form(1)} < 0)",
        lambda: f"(exists e : 0 <= e <= 3 and 0 <= {form(1)} - 3e <= 1)",
    ][: 4 if plain else None]
    box = [f"{-rng.randint(0, 3)} <= {name} <= {bound()}" for name in variables]
    return " and ".join(box + [rng.choice(kinds)() for _ in range(rng.randint(1, 2))])


def random_set(rng, dim, parameters=(), *, plain=False):
    names = [f"x{i}" for i in range(dim)]
    condition = random_condition(rng, names, parameters, plain=plain)
    return isl.Set(f"[{', '.join(parameters)}] -> {{ [{', '.join(names)}] : {condition} }}")


def random_weight(rng, names):
    """A quasi-polynomial with a fraction and, often, a floor."""
    factors = [*names, *names, f"floor(({random_affine(rng, names)})/{rng.randint(2, 3)})"]
    terms = ["*".join(rng.choices(factors, k=rng.randint(1, 2))) for _ in range(2)]
    return f"{rng.randint(-3, 3)}/{rng.randint(1, 3)} * {terms[0]} + {terms[1]} + {rng.randint(0, 2)}"


def grid(arity, values=(-4, -1, 0, 1, 2, 5)):
    return list(itertools.product(values, repeat=arity))


def points_at(obj, values):
    """The points of a set, or of one image of a map. `values` are the parameters and then the map's inputs."""
    parameters = obj.dim(isl.dim_type.param)
    for i, value in enumerate(values):
        kind, position = (isl.dim_type.param, i) if i < parameters else (isl.dim_type.in_, i - parameters)
        obj = obj.fix_val(kind, position, isl.Val(str(value)))
    obj = obj.range() if isinstance(obj, isl.Map) else obj
    return integer_points(obj.project_out(isl.dim_type.param, 0, parameters))


def sum_at(weight, values):
    """What `summate` means, term by term."""
    domain = weight.domain()
    points = points_at(domain.unwrap() if domain.is_wrapping() else domain, values)
    return sum(value_at(weight, [*values, *point]) for point in points)
