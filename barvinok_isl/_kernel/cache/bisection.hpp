// Sorts a convex set of accesses by how many cache capacities their stack distance reaches.
//
// The distance of an access x is the number of lines in some disjoint patches (patch.hpp). It is bounded over a box of
// accesses. Where no capacity lies between the bounds, the box is settled and its accesses are counted; otherwise it is
// halved across the linear form that leaves the most doubt, or split by a residue. The form is first made a coordinate,
// so a direction in which the window only slides is never split, and one along which its size
// only repeats is folded into one period. What stays in doubt are windows of about a capacity's
// lines, whose shapes are limited by the capacity and not by the lengths of the loops.
#pragma once
#include "coordinates.hpp"

namespace cache {

// Accesses that are settled, but too many to scan.
struct Region {
    int reached;
    Accesses accesses;
    Box box;
};

// Accesses still to be sorted. `lines` bounds each patch, and no access reaches more than `most` capacities.
struct Unsorted {
    Part part;
    Box lines;
    int most;
};

struct Sorted {
    Row counts;  // Entry k counts accesses that reach exactly k capacities. Those that reach none are left out.
    std::vector<Region> regions;  // Not in `counts`.
    std::vector<Unsorted> left;   // In neither. Other threads can take these.
    Int boxes = 0;
    Int folds = 0;  // Boxes along which the distance was found to be periodic.
};

// `capacities` are positive and increasing.
Unsorted unsorted(Problem problem, Box box, const Row& capacities);

// Stops after `most_boxes` boxes, which is at least 1. A settled box is scanned if that takes at most `most_runs` runs.
Sorted sort_by_distance(Unsorted task, const Row& capacities, Int most_boxes, double most_runs, const Stop& stop);

}  // namespace cache
