// The finite group (lattice) / (generators' lattice) of a cone with a small index, listed element by element.
//
// Its order is the index D. An element is a row of the cone's lattice modulo D, divided by D / exponent. For a cone
// given by its normals the elements are its characters; for one given by its rays, the points of its parallelepiped.
//
// Most groups are cyclic, and a generator is found at once; the others get theirs from a Hermite form modulo D.
// Listing is one addition and one comparison for each element, on eight entries at a time.
#pragma once
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "arithmetic/integer.hpp"

namespace barvinok {

class Group {
public:
    // The sum of two entries must fit an Entry. No larger group would be quicker to list than to split.
    static constexpr int MAX_ORDER = 8191;
    using Entry = std::int16_t;

    // An element has d + 2 entries modulo the exponent: the phase, d coordinates, and (their sum - the phase).
    explicit Group(int d) : d_(d), blocks_((d + 2 + LANES - 1) / LANES), coordinate_mask_(blocks_) {
        for (int j = 1; j <= d; ++j)
            coordinate_mask_[j / LANES][j % LANES] = -1;
    }

    // Finds generators of the group of a lattice as short_vector.hpp describes it, for an index up to MAX_ORDER.
    void analyse(const Word* rows, int index);
    int exponent() const { return exponent_; }
    bool cyclic() const { return orders_.size() <= 1; }
    // Lists the first `count` elements of a coset, starting at `start` (d + 1 entries; null for zero).
    // In a cyclic group, element t is t times the generator.
    void list(const Entry* start, int count);
    const Entry* operator[](int element) const { return reinterpret_cast<const Entry*>(&elements_[element * blocks_]); }
    // Whether one of an element's d coordinates is zero.
    bool has_zero_coordinate(int element) const {
        Block found{};
        for (int b = 0; b < blocks_; ++b)
            found |= (elements_[element * blocks_ + b] == 0) & coordinate_mask_[b];
        auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(found);
        return halves[0] | halves[1];
    }

private:
    using Block = Entry __attribute__((vector_size(16)));
    static constexpr int LANES = sizeof(Block) / sizeof(Entry);
    void triangulate(const Word* rows, int index);
    void keep(const int* row, int order);

    int d_;
    int blocks_;  // of one element
    int exponent_ = 1;
    std::vector<int> orders_;  // of each generator, modulo the later ones
    std::vector<int> work_;
    std::vector<Block> generators_;
    std::vector<Block> elements_;
    std::vector<Block> coordinate_mask_;
};

}  // namespace barvinok
