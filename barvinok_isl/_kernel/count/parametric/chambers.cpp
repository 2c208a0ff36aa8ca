// The chambers of a parametric polytope: the parts of the context on which it has the same bases.
//
// Sample a region; the guards true there meet in its chamber; go on with what the chamber leaves of the region.
// A sample that lies strictly between a condition and its complement says nothing, and the region is cut there.
#include "parametric/guarded.hpp"
#include "runtime/watch.hpp"

namespace barvinok {

GuardedCones::Sampled GuardedCones::bases_at(const Row& point) const {
    Watch::spend(conditions_.size() * first_variable_ + bases_.size() + fractional_guards_.size());
    enum Truth : char { unknown, holds, fails, between };
    std::vector<Truth> truth(conditions_.size(), unknown);
    Sampled result;
    auto satisfied = [&](const std::vector<int>& guard) {
        int doubtful = -1;
        for (int condition : guard) {
            if (truth[condition] == unknown) {
                const Int value = dot(conditions_[condition], point);
                truth[condition] = value.sign() >= 0 ? holds : value <= -point[0] ? fails : between;
            }
            if (truth[condition] == fails)
                return false;
            if (truth[condition] == between)
                doubtful = condition;
        }
        if (doubtful >= 0)
            result.undecided = doubtful;
        return doubtful < 0;
    };
    for (std::size_t i = 0; i < bases_.size() && result.undecided < 0; ++i)
        if (satisfied(bases_[i].guard))
            result.bases.push_back(i);
    // No such guard holds, but where one nearly does, the other bases are not all the vertices.
    for (std::size_t i = 0; i < fractional_guards_.size() && result.undecided < 0; ++i)
        satisfied(fractional_guards_[i]);
    return result;
}

Rows GuardedCones::chamber_facets(const std::vector<int>& bases, Tableau allowed) const {
    Rows facets;
    std::vector<bool> taken(conditions_.size());
    for (int number : bases) {
        for (int condition : bases_[number].guard) {
            if (taken[condition])
                continue;
            taken[condition] = true;
            facets.push_back(conditions_[condition]);
        }
    }
    drop_parallel(facets);
    add_irredundant(allowed, facets, false);
    return facets;
}

Partition GuardedCones::chambers(const Atoms& atoms) const {
    Partition result;
    if (bases_.empty())
        return result;
    Tableau allowed(first_variable_ - 1);
    allowed.add_all(context_rows_);
    // Regions have the variables too, so that the polytope is not empty at a sample.
    std::vector<Tableau> regions{Tableau(first_variable_ - 1 + d_)};
    regions[0].add_all(context_rows_);
    regions[0].add_all(rows_);
    std::map<std::vector<int>, Rows> facets_of;
    while (!regions.empty()) {
        Tableau region = std::move(regions.back());
        regions.pop_back();
        Sampled sampled = bases_at(region.point(first_variable_));
        if (sampled.undecided >= 0) {
            const Row& condition = conditions_[sampled.undecided];
            for (const Row& side : {complement(condition), condition})
                if (Tableau part = region; part.add(side))
                    regions.push_back(std::move(part));
            continue;
        }
        auto [place, fresh] = facets_of.try_emplace(sampled.bases);
        Rows& facets = place->second;
        if (fresh) {
            facets = chamber_facets(sampled.bases, allowed);
            Cell cell{{}, facets};
            cell.include(context_);
            if (tidy(atoms, cell))
                result.emplace_back(std::move(cell), std::move(sampled.bases));
        }
        for (const Row& facet : facets) {
            const Row beyond = complement(facet);
            if (region.reaches(beyond, 0))
                regions.emplace_back(region).add(beyond);
            if (!region.add(facet))
                break;
        }
    }
    return result;
}

}  // namespace barvinok
