#include "vertices/hull.hpp"

#include <cmath>
#include <numeric>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// Up to here, looking for one more missing constraint than a ray can spare is quicker than counting the shared ones.
constexpr int FEW_SPARE_CONSTRAINTS = 3;
Shortcut early_exit("hulls: neighbours by missing constraints", "a ray is tight on dimension - 1 constraints or more");

struct Ray {
    Row vector;
    IndexSet tight;  // among the constraints that cut something off
    Int value = 0;   // of the constraint being added
};

Row primitive(Row row) {
    const Int common = content(row);
    if (common > 1)
        for (Int& entry : row)
            entry = exact_div(entry, common);
    return row;
}

class GrowingCone {
public:
    explicit GrowingCone(int width) : lines_(width, Row(width)) {
        for (int i = 0; i < width; ++i)
            lines_[i][i] = 1;
    }
    // All equations come before the first inequality.
    void add_equation(const Row& row) { take_line(row); }
    // False, and nothing is done, if the row is zero on every line.
    bool halve_line(const Row& row);
    // The row is zero on every line.
    void cut(const Row& row);
    std::size_t rays() const { return rays_.size(); }
    Generators generators() &&;

private:
    std::optional<Row> take_line(const Row& row);
    std::vector<Ray> crossings(const std::vector<const Ray*>& near) const;

    Rows lines_;
    std::vector<Ray> rays_;
    int constraints_ = 0;
    int pointed_dimension_ = 0;  // the rank of the inequalities
};

// Removes a line on which the row is positive, if there is one, and makes the row zero on all other generators.
std::optional<Row> GrowingCone::take_line(const Row& row) {
    Watch::spend(row.size() * (lines_.size() + 1));
    const auto found = std::ranges::find_if(lines_, [&](const Row& line) { return bool(dot(row, line)); });
    if (found == lines_.end())
        return std::nullopt;
    const Row line = dot(row, *found).sign() > 0 ? *found : negated(*found);
    lines_.erase(found);
    const Int slope = dot(row, line);
    auto level = [&](Row& vector) {
        Watch::spend(row.size());
        if (const Int value = dot(row, vector))
            vector = primitive(combined(slope, vector, -value, line));
    };
    std::ranges::for_each(lines_, level);
    for (Ray& ray : rays_)
        level(ray.vector);
    return line;
}

bool GrowingCone::halve_line(const Row& row) {
    std::optional<Row> half = take_line(row);
    if (!half)
        return false;
    for (Ray& ray : rays_)
        ray.tight.insert(constraints_);
    rays_.push_back({*half, {}});
    for (int earlier = 0; earlier < constraints_; ++earlier)
        rays_.back().tight.insert(earlier);
    ++constraints_;
    ++pointed_dimension_;
    return true;
}

void GrowingCone::cut(const Row& row) {
    IndexSet around_lost;
    bool loses_ray = false;
    for (Ray& ray : rays_) {
        Watch::spend(row.size());
        ray.value = dot(row, ray.vector);
        if (ray.value.sign() < 0) {
            around_lost |= ray.tight;
            loses_ray = true;
        }
    }
    if (!loses_ray)
        return;
    // An edge is tight on at least dimension - 2 constraints, so only these rays can end one or disprove one.
    std::vector<const Ray*> near;
    for (const Ray& ray : rays_)
        if (ray.tight.shared_with(around_lost) >= pointed_dimension_ - 2)
            near.push_back(&ray);
    std::vector<Ray> fresh = crossings(near);
    std::erase_if(rays_, [](const Ray& ray) { return ray.value.sign() < 0; });
    std::ranges::move(fresh, std::back_inserter(rays_));
    for (Ray& ray : rays_)
        if (!ray.value)
            ray.tight.insert(constraints_);
    ++constraints_;
}

std::vector<Ray> GrowingCone::crossings(const std::vector<const Ray*>& near) const {
    std::vector<Ray> found;
    std::vector<const Ray*> neighbours;
    for (const Ray* lost : near) {
        if (lost->value.sign() >= 0)
            continue;
        Watch::spend(near.size());
        neighbours.clear();
        const int needed = pointed_dimension_ - 2;
        const int spare = lost->tight.size() - needed;  // 1, unless the ray is degenerate
        const bool few_spare = early_exit.when(spare <= FEW_SPARE_CONSTRAINTS);
        for (const Ray* other : near) {
            const bool shares_enough = few_spare ? lost->tight.within_but_for(spare, other->tight)
                                                 : lost->tight.shared_with(other->tight) >= needed;
            if (shares_enough && other != lost)
                neighbours.push_back(other);
        }
        for (const Ray* kept : neighbours) {
            if (kept->value.sign() <= 0)
                continue;
            Watch::spend(neighbours.size());
            IndexSet common = kept->tight & lost->tight;
            auto on_same_face = [&](const Ray* third) { return third != kept && common.within(third->tight); };
            if (std::ranges::none_of(neighbours, on_same_face))
                found.push_back({primitive(combined(kept->value, lost->vector, -lost->value, kept->vector)), common});
        }
    }
    return found;
}

Generators GrowingCone::generators() && {
    Generators result{{}, std::move(lines_)};
    for (Ray& ray : rays_)
        result.rays.push_back(std::move(ray.vector));
    std::ranges::sort(result.rays);
    return result;
}

// The order decides the time alone. Lexicographic order keeps the cones on the way small where many points share a
// facet. If the rows (q, p) are points p / q, those far from their centre go first: inner ones then cut nothing off.
Rows in_good_order(Rows rows) {
    std::ranges::sort(rows);
    if (rows.empty() || rows[0].empty() || rows[0][0].sign() <= 0)
        return rows;
    std::vector<double> centre(rows[0].size());
    for (const Row& row : rows)
        for (std::size_t i = 1; i < row.size(); ++i)
            centre[i] += ratio(row[i], row[0]);
    std::vector<std::pair<float, int>> order;  // a float, so that rounding errors seldom break a tie
    for (const Row& row : rows) {
        double squares = 0;
        for (std::size_t i = 1; i < row.size(); ++i)
            squares += std::pow(ratio(row[i], row[0]) - centre[i] / rows.size(), 2);
        order.emplace_back(std::isnan(squares) ? 0 : -std::min(squares, 1e38), order.size());
    }
    std::ranges::sort(order);
    Rows sorted;
    for (auto [distance, position] : order)
        sorted.push_back(std::move(rows[position]));
    return sorted;
}

}  // namespace

std::optional<Generators> cone_generators(Rows inequalities, const Rows& equations, int width, std::size_t most_rays) {
    assert(widest(inequalities, widest(equations, 0)) <= std::size_t(width));
    GrowingCone cone(width);
    for (const Row& row : equations)
        cone.add_equation(row);
    for (const Row& row : in_good_order(std::move(inequalities))) {
        if (!cone.halve_line(row))
            cone.cut(row);
        if (cone.rays() > most_rays)
            return std::nullopt;
    }
    return std::move(cone).generators();
}

std::vector<IndexSet> incidences(const Rows& vectors, const Rows& rows) {
    std::vector<IndexSet> found(vectors.size());
    for (std::size_t v = 0; v < vectors.size(); ++v) {
        Watch::spend(rows.size() * vectors[v].size());
        for (std::size_t r = 0; r < rows.size(); ++r)
            if (!dot(vectors[v], rows[r]))
                found[v].insert(r);
    }
    return found;
}

std::vector<int> maximal_sets(const std::vector<IndexSet>& sets, int fewest) {
    std::vector<std::pair<int, int>> largest_first;
    for (std::size_t i = 0; i < sets.size(); ++i)
        if (const int size = sets[i].size(); size >= fewest)
            largest_first.emplace_back(-size, i);
    std::ranges::sort(largest_first);
    std::vector<int> kept;
    for (const auto& entry : largest_first) {
        Watch::spend(kept.size() + 1);
        const IndexSet& set = sets[entry.second];
        if (std::ranges::none_of(kept, [&](int other) { return set.within(sets[other]); }))
            kept.push_back(entry.second);
    }
    std::ranges::sort(kept);
    return kept;
}

}  // namespace barvinok
