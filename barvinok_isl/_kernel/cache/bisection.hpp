// Sorts a convex set of accesses by how many cache capacities their stack distance reaches.
//
// The distance of an access x is the number of lines in some disjoint patches (patch.hpp). It is bounded over a box of
// accesses. Where no capacity lies between the bounds, the box is settled and its accesses are counted; otherwise it is
// halved across the linear form that leaves the most doubt, or split by a residue. The form is first made a coordinate,
// so a direction in which the window only slides is never split. What stays in doubt are windows of about a capacity's
// lines, whose shapes are limited by the capacity and not by the lengths of the loops.
#pragma once
#include "patch.hpp"

namespace cache {

// The points x of `box` that satisfy `rows`, and at which `form` is a multiple of `line`.
struct Accesses {
    Rows rows;
    Row form;  // Reduced modulo `line`.
    Int line;
};

// Accesses that are settled, but too many to scan.
struct Region {
    int reached;
    Accesses accesses;
    Box box;
};

struct Sorted {
    Row counts;  // Entry k counts accesses that reach exactly k capacities. Those that reach none are left out.
    std::vector<Region> regions;  // Not in `counts`.
    Int boxes = 0;
    Int folds = 0;  // Boxes along which the distance was found to be periodic.
};

// `capacities` are positive and increasing. A settled box is scanned if that takes at most `most_runs` runs.
Sorted sort_by_distance(Accesses accesses, Box box, std::vector<Patch> patches, const Row& capacities, double most_runs,
                        const Stop& stop);

}  // namespace cache
