import itertools
from random import Random

from barvinok_isl.counting.fixed.boxes import as_polyhedron, strided_boxes
from barvinok_isl.counting.fixed.dispatch import count_polyhedron


def test_the_boxes_hold_each_point_once_with_its_value():
    strided = 0
    for seed in range(30):
        rng = Random(seed)
        period = rng.randint(1, 5)
        grid = itertools.product(range(-3, 2), range(-20, 20))
        values = [((i, j), (i // 2 + j) % period) for i, j in grid if rng.random() < 0.99]
        boxes = strided_boxes(values, 2)
        assert sorted((point, value) for value, box in boxes for point in itertools.product(*box)) == values
        assert sum(count_polyhedron(as_polyhedron(box, 1)) for _, box in boxes) == len(values)
        strided += any(box[1].step > 1 for _, box in boxes)
    assert strided > 10
