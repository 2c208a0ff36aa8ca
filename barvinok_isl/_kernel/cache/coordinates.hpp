// Unimodular changes of the coordinates in which accesses and their patches are written.
#pragma once
#include <memory>

#include "patch.hpp"

namespace cache {

// The points x of a box that satisfy `rows`, and at which `form` is a multiple of `line`.
struct Accesses {
    Rows rows;
    Row form;  // Reduced modulo `line`.
    Int line;
};

struct Problem {
    Accesses accesses;
    std::vector<Patch> patches;
};

// The distance is periodic along a coordinate, so only its values in [start, start + period) need to be looked at.
struct Fold {
    int coordinate;
    Int start;
    Int period;
};

// A box of a problem's accesses. A coordinate is `claimed` once it was chosen or split, and then stays.
struct Part {
    std::shared_ptr<const Problem> problem;
    Box box;
    std::vector<char> claimed;
    std::vector<Fold> folds;
    int turns = 0;  // The times that `turn_to` has replaced a coordinate, which may have been claimed.
};

// Shrinks the box around its accesses. False means that it has none.
bool shrink(Part& part);

// The box with its folds applied. It has every distance that the box itself has.
Box folded_box(const Part& part);

// Makes each direction in which the accesses are thin a coordinate: that of an equality, or the place within a tile.
void straighten(Part& part);

// The coordinate to halve so that `form` varies less. That is the form itself, if it can replace one.
// `form` is over the steps of the folded box, `seen`.
int coordinate_for(Part& part, const Box& seen, Row form);

// Makes the direction in which the distance grows a coordinate, so that the others can be folded. `gradient` is 0 for
// coordinates that are folded or have steps. False means that nothing has changed.
bool turn_to(Part& part, Row gradient);

// The least t >= 0 with residue + weight * t = 0 modulo `modulus`, and the period of the solutions.
class Congruence {
public:
    Congruence(Int weight, Int modulus);
    Int period() const { return period_; }
    // -1 if there is none.
    Int first(Int residue) const {
        if (modulo(residue, divisor_) != 0)
            return -1;
        return modulo(-floor_divide(residue, divisor_) * inverse_, period_);
    }

private:
    Int divisor_;
    Int period_;
    Int inverse_;
};

}  // namespace cache
