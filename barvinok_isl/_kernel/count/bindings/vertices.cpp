// From vertices to facets and back, and counts from vertices. vertices.pyi documents the functions.
#include "bindings/shared.hpp"
#include "vertices/hull.hpp"
#include "vertices/lifting.hpp"

namespace barvinok {

void bind_vertices(nb::module_& module) {
    module.def(
        "cone_generators",
        [](Rows inequalities, const Rows& equations, int width, std::optional<std::size_t> most_rays) {
            auto found = cone_generators(std::move(inequalities), equations, width, most_rays.value_or(SIZE_MAX));
            return found ? std::optional(std::tuple(found->rays, found->lines)) : std::nullopt;
        },
        "inequalities"_a, "equations"_a, "width"_a, "most_rays"_a = nb::none(), Interruptible());
    module.def(
        "incidences",
        [](const Rows& vectors, const Rows& rows) {
            std::vector<std::vector<int>> found;
            for (const IndexSet& tight : incidences(vectors, rows))
                found.push_back(tight.members());
            return found;
        },
        Interruptible());
    module.def(
        "vertices_among",
        [](const Rows& points, const Rows& facets, int dimension) {
            return maximal_sets(incidences(points, facets), dimension);
        },
        Interruptible());
    module.def(
        "count_by_lifting",
        [](const Rows& points, const Rows& rows, int threads, double most_work) {
            const Lifting lifting(points, rows);
            return lifting.work() <= most_work ? std::optional(lifting.count(threads)) : std::nullopt;
        },
        Interruptible());
}

}  // namespace barvinok
