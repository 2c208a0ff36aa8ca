// Stack distances from the accesses themselves: of all of them through an LRU list, or of one by looking back.
#pragma once
#include "walk.hpp"

namespace cache {

struct Trace {
    Node root;
    std::vector<Site> sites;
    int references;

    // For each reference: the accesses that reach exactly 0, 1, ... of the capacities, and last those to new lines.
    // `capacities` are positive and increasing. The time is that of the accesses, times the capacities they reach.
    std::vector<Row> simulate(const Row& capacities, const Stop& stop) const;

    struct LookBack {
        Int distance;  // `cap` if it is greater or the line is new.
        bool exact;    // If not, the steps ran out, and the distance is a lower bound.
        Int steps;
    };
    // The distance of the access that Walk::backwards visits first.
    LookBack look_back(const std::vector<int>& path, const Row& counters, Int cap, Int most_steps,
                       const Stop& stop) const;
};

}  // namespace cache
