// What a formula is made of. Column 0 of a form is its constant; then come the parameters; then floors,
// each of a form over earlier columns. A floor is kept in one canonical shape, so equal floors share a column.
//
// With one parameter N, floor((7N + 3) / 5) is N + floor((2N + 3) / 5): the form {0, 1}, plus the atom in column 2.
#pragma once
#include <map>

#include "linear/system.hpp"

namespace barvinok {

// linear + sign * (the atom in `column`); there is no atom when sign is 0.
struct Rounded {
    Row linear;
    int sign = 0;
    int column = 0;

    Row dense() const;
    Int at(Entries point) const { return sign ? dot(linear, point) + point[column] * sign : dot(linear, point); }
};

class Atoms {
public:
    struct Floor {
        Row numerator;
        Int divisor;
        auto operator<=>(const Floor&) const = default;
    };

    explicit Atoms(int parameters) : first_floor_(parameters + 1) {}
    std::size_t first_floor() const { return first_floor_; }
    std::size_t width() const { return first_floor_ + floors_.size(); }
    const Floor& operator[](std::size_t column) const { return floors_[column - first_floor_]; }

    // floor(numerator / divisor), for a form over the atoms so far and a positive divisor.
    Rounded floor(Row numerator, Int divisor);
    // 1, the parameters, and the value there of every floor.
    Row point(const Row& parameters) const;
    // The columns of the floors that rows use before column `end`, directly or through other floors, in order.
    std::vector<int> floors_in(std::initializer_list<const Rows*> rows, std::size_t end = SIZE_MAX) const;
    // Two inequalities for each of these floors, which pin it to its value.
    Rows definitions(const std::vector<int>& columns) const;

private:
    std::size_t first_floor_;
    std::vector<Floor> floors_;
    std::map<Floor, int> column_of_;
};

}  // namespace barvinok
