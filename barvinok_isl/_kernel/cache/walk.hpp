// Runs a tree of loops, forwards or backwards, and reports the line of each access.
#pragma once
#include <algorithm>
#include <limits>
#include <utility>

#include "box.hpp"

namespace cache {

// A convex part of a reference. Its rows are over the counters of its loops, and then its floors.
struct Site {
    int reference;
    int array;
    Int line;                                 // The units of address in a line.
    std::vector<std::pair<Row, Int>> floors;  // A numerator, over the earlier floors too, and a positive divisor.
    std::vector<Row> tests;                   // What its loops' bounds leave to be checked, each as row >= 0.
    Row address;
    int bounds;  // Its place in the `bounds` of its innermost loop.
};

// A site, or else a loop. The root is a loop that runs once and has no counter.
struct Node {
    int site = -1;
    std::vector<Node> children;
    // Systems over the counters up to this loop's own. The loop covers each; a site runs within its own.
    std::vector<std::vector<Row>> bounds;
};

struct Line {
    int array;
    Int number;
    bool operator==(const Line&) const = default;
};

class Walk {
public:
    Walk(const Node& root, const std::vector<Site>& sites, const Stop& stop) : root_(root), sites_(sites), stop_(stop) {
        std::size_t most_floors = 0;
        for (const Site& site : sites)
            most_floors = std::max(most_floors, site.floors.size());
        ranges_.resize(height(root));
        values_.resize(ranges_.size() + most_floors);
    }

    // Calls `visit(site, line)` for every access in turn, until it returns false.
    template <class Visit>
    void forwards(Visit&& visit) {
        body<1>(root_, 0, 0, visit);
    }

    // The same from one access back to the first. `path` has a child's place at each depth, `counters` its counters.
    // The walk begins at that child: it and the children before it are visited.
    template <class Visit>
    void backwards(const std::vector<int>& path, const Row& counters, Visit&& visit) {
        resume(root_, 0, path, counters, visit);
    }

private:
    static std::size_t height(const Node& node) {
        std::size_t below = 0;
        for (const Node& child : node.children)
            below = std::max(below, height(child));
        return below + 1;
    }

    Int value_of(const Row& row, std::size_t variables) const {
        Int value = row[0];
        for (std::size_t k = 0; k < variables; k++)
            value = add_product(value, row[k + 1], values_[k]);
        return value;
    }
    Int value_of(const Row& row) const { return value_of(row, row.size() - 1); }

    // Finds the range of each system of the loop whose counter is number `depth`, and returns their hull.
    Range enter(const Node& loop, std::size_t depth) {
        constexpr Int far = std::numeric_limits<Int>::max() - 1;
        Box& ranges = ranges_[depth];
        ranges.clear();
        Range hull{far, -far};
        for (const std::vector<Row>& system : loop.bounds) {
            Range range{-far, far};
            for (const Row& row : system) {
                const Int rest = value_of(row, depth);
                const Int factor = row[depth + 1];
                if (factor > 0)
                    range.low = std::max(range.low, -floor_divide(rest, factor));
                if (factor < 0)
                    range.high = std::min(range.high, floor_divide(rest, -factor));
                if (factor == 0 && rest < 0)
                    range.high = -far - 1;
            }
            ranges.push_back(range);
            if (range.low <= range.high)
                hull = {std::min(hull.low, range.low), std::max(hull.high, range.high)};
        }
        return hull;
    }

    template <class Visit>
    bool access(const Site& site, std::size_t depth, Visit& visit) {
        if (depth > 0) {
            const Range& range = ranges_[depth - 1][site.bounds];
            if (values_[depth - 1] < range.low || values_[depth - 1] > range.high)
                return true;
        }
        for (std::size_t k = 0; k < site.floors.size(); k++) {
            values_[depth + k] = floor_divide(value_of(site.floors[k].first), site.floors[k].second);
        }
        for (const Row& test : site.tests) {
            if (value_of(test) < 0)
                return true;
        }
        return visit(site, Line{site.array, floor_divide(value_of(site.address), site.line)});
    }

    template <int direction, class Visit>
    bool body(const Node& node, std::size_t depth, int first, Visit& visit) {
        for (int place = first; place >= 0 && place < int(node.children.size()); place += direction) {
            const Node& child = node.children[place];
            const bool go_on = child.site >= 0 ? access(sites_[child.site], depth, visit)
                                               : iterate<direction>(child, depth, enter(child, depth), visit);
            if (!go_on)
                return false;
        }
        return true;
    }

    template <int direction, class Visit>
    bool iterate(const Node& loop, std::size_t depth, Range range, Visit& visit) {
        const int first = direction > 0 ? 0 : int(loop.children.size()) - 1;
        Int value = direction > 0 ? range.low : range.high;
        for (; range.low <= value && value <= range.high; value += direction) {
            stop_.check();
            values_[depth] = value;
            if (!body<direction>(loop, depth + 1, first, visit))
                return false;
        }
        return true;
    }

    template <class Visit>
    bool resume(const Node& node, std::size_t depth, const std::vector<int>& path, const Row& counters, Visit& visit) {
        if (depth == counters.size())
            return body<-1>(node, depth, path[depth], visit);
        const Node& loop = node.children.at(path[depth]);
        const Range earlier{enter(loop, depth).low, counters[depth] - 1};
        values_[depth] = counters[depth];
        return resume(loop, depth + 1, path, counters, visit) && iterate<-1>(loop, depth, earlier, visit) &&
               body<-1>(node, depth, path[depth] - 1, visit);
    }

    const Node& root_;
    const std::vector<Site>& sites_;
    const Stop& stop_;
    std::vector<Box> ranges_;  // By depth, then by system.
    Row values_;               // The counters, then the floors of the site in hand.
};

}  // namespace cache
