// Affine forms as rows of integers. Entry 0 is the constant; entries past the end are zero.
// So {5, 0, -2} is 5 - 2 y in the variables x, y, z, and as a constraint it says that this is >= 0.
#pragma once
#include <algorithm>
#include <cassert>
#include <span>
#include <vector>

#include "arithmetic/integer.hpp"

namespace barvinok {

using Row = std::vector<Int>;
using Rows = std::vector<Row>;
using Entries = std::span<const Int>;

// The entries from `first` on.
inline Entries tail(Entries row, std::size_t first) { return row.subspan(std::min(first, row.size())); }

inline bool is_zero(Entries entries) {
    return std::none_of(entries.begin(), entries.end(), [](const Int& entry) { return bool(entry); });
}

// The gcd of the entries.
inline Int content(Entries entries) {
    Int common;
    for (const Int& entry : entries) {
        if (!entry)
            continue;
        common = gcd(common, entry);
        if (common == 1)
            break;
    }
    return common;
}

inline Int dot(Entries a, Entries b) {
    Int sum;
    for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i)
        if (a[i])
            sum += a[i] * b[i];
    return sum;
}

inline Row negated(Row row) {
    for (Int& entry : row)
        entry = -entry;
    return row;
}

// The integer points where row >= 0 fails are those where this row is >= 0.
inline Row complement(const Row& row) {
    assert(!row.empty());
    Row result = negated(row);
    result[0] -= 1;
    return result;
}

inline void scale(Row& row, const Int& factor) {
    for (Int& entry : row)
        entry *= factor;
}

// row += factor * other. The factor is not an entry of the row.
inline void add_multiple(Row& row, const Int& factor, Entries other) {
    if (row.size() < other.size())
        row.resize(other.size());
    for (std::size_t i = 0; i < other.size(); ++i)
        if (other[i])
            row[i] += factor * other[i];
}

// a x + b y
inline Row combined(const Int& a, Row x, const Int& b, Entries y) {
    if (a != 1)
        scale(x, a);
    add_multiple(x, b, y);
    return x;
}

// Drops the zeros at the end.
inline void trim(Row& row) {
    while (row.size() > 1 && !row.back())
        row.pop_back();
}

// Divides row >= 0 by the gcd of its coefficients, keeping its integer points. False if they are all zero.
inline bool tighten(Row& row) {
    Int common = content(tail(row, 1));
    if (common > 1)
        for (Int& entry : row)
            if (entry)
                entry = floor_div(entry, common);
    return bool(common);
}

// The length of the longest row.
inline std::size_t widest(const Rows& rows, std::size_t at_least = 1) {
    for (const Row& row : rows)
        at_least = std::max(at_least, row.size());
    return at_least;
}

// The splitmix64 finaliser: repeatable pseudo-random numbers.
inline std::uint64_t scramble(std::uint64_t x) {
    x += 0x9e3779b97f4a7c15;
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

// Extends a hash by all entries of the rows.
inline std::uint64_t hash_of(const Rows& rows, std::uint64_t hash = 0) {
    constexpr std::uint64_t MERSENNE_PRIME = (std::uint64_t(1) << 61) - 1;
    for (const Row& row : rows)
        for (const Int& entry : row)
            hash = scramble(hash + entry.residue(MERSENNE_PRIME));
    return hash;
}

}  // namespace barvinok
