#include "integration/integral.hpp"

#include <memory>

#include "fixed/reverse_search.hpp"
#include "integration/fraction_sum.hpp"
#include "runtime/watch.hpp"
#include "vertices/hull.hpp"

namespace barvinok {
namespace {

// A random form with entries of b bits is orthogonal to one of n edges with probability at most n / 2^b. These many
// bits more than log2 n make a second attempt rare, and keep the numbers short.
constexpr int SPARE_BITS = 6;

struct OrthogonalToEdge {};

struct alignas(WORKER_SPACING) Census {
    Denominators vertices;
    long bases = 0;
};

Census take_census(const ReverseSearch& search, int threads) {
    std::vector<Census> counts(threads);
    Workers workers(threads);
    search.run(workers, [&](const Tableau& basis, Share, int worker) {
        Int common = basis.denominator();
        for (int i = 0; i < basis.variables() && common != 1; ++i)
            common = gcd(common, basis[i][0]);
        ++counts[worker].vertices[exact_div(basis.denominator(), common)];
        ++counts[worker].bases;
    });
    for (int worker = 1; worker < threads; ++worker) {
        counts[0].bases += counts[worker].bases;
        for (const auto& [denominator, count] : counts[worker].vertices)
            counts[0].vertices[denominator] += count;
    }
    return counts[0];
}

Row random_form(int dimension, int bits, std::uint64_t& state) {
    Row form;
    for (int i = 0; i < dimension; ++i) {
        state = scramble(state);
        form.push_back(Word(state >> (64 - std::min(bits, 62))));
    }
    return form;
}

Ratio divided(Ratio value, const Int& divisor) { return {value.top, value.bottom * divisor}; }

// Bareiss's elimination, in which every division is exact.
Int absolute_determinant(const std::vector<const Row*>& vertices) {
    Rows matrix;
    for (const Row* vertex : vertices)
        matrix.push_back(*vertex);
    const std::size_t size = matrix.size();
    Int previous = 1;
    for (std::size_t k = 0; k < size; ++k) {
        const auto pivot = std::find_if(matrix.begin() + k, matrix.end(), [&](const Row& row) { return bool(row[k]); });
        assert(pivot != matrix.end() && "a simplex is not flat");
        std::swap(matrix[k], *pivot);
        Watch::spend((size - k) * (size - k));
        for (std::size_t i = k + 1; i < size; ++i) {
            if (!matrix[i][k] && matrix[k][k] == previous)
                continue;
            for (std::size_t j = k + 1; j < size; ++j)
                matrix[i][j] = cross_div(matrix[k][k], matrix[i][j], matrix[i][k], matrix[k][j], previous);
        }
        previous = matrix[k][k];
    }
    return abs(previous);
}

class Pulling {
public:
    using Simplex = std::vector<const Row*>;
    using Visitor = std::function<void(const Simplex&, int worker)>;

    Pulling(const Rows& vertices, Workers& workers, Visitor visit)
        : vertices_(vertices), workers_(workers), visit_(std::move(visit)) {}

    // Joins the `apexes` to a triangulation of the face. Each of its facets is its intersection with one of `cuts`.
    void triangulate(Simplex apexes, const IndexSet& face, const std::vector<IndexSet>& cuts, int worker) const {
        const int dimension = vertices_[0].size() - 1 - apexes.size();
        const std::vector<int> members = face.members();
        if (int(members.size()) == dimension + 1) {
            for (int member : members)
                apexes.push_back(&vertices_[member]);
            visit_(apexes, worker);
            return;
        }
        apexes.push_back(&vertices_[members[0]]);
        const auto sides = std::make_shared<const std::vector<IndexSet>>(facets_of(face, dimension, cuts));
        for (const IndexSet& side : *sides) {
            if (side.contains(members[0]))
                continue;
            if (workers_.has_idle_worker() && side.size() > dimension)
                workers_.give([=, this](int other) { triangulate(apexes, side, *sides, other); });
            else
                triangulate(apexes, side, *sides, worker);
        }
    }

private:
    static std::vector<IndexSet> facets_of(const IndexSet& face, int dimension, const std::vector<IndexSet>& cuts) {
        Watch::spend(cuts.size());
        const int size = face.size();
        std::vector<IndexSet> parts;
        for (const IndexSet& cut : cuts)
            if (const int shared = cut.shared_with(face); shared >= dimension && shared < size)
                parts.push_back(cut & face);
        std::vector<IndexSet> facets;
        for (int position : maximal_sets(parts, dimension))
            facets.push_back(std::move(parts[position]));
        return facets;
    }

    const Rows& vertices_;
    Workers& workers_;
    Visitor visit_;
};

}  // namespace

Ratio integrate_by_bases(const Rows& rows, const Monomials& polynomial, int threads, std::atomic<long>& terms) {
    const ReverseSearch search(rows);
    const int dimension = search.root().variables();
    const Integrand integrand(polynomial, dimension);
    const Census census = take_census(search, threads);
    const Int denominator = integral_denominator(census.vertices, dimension, integrand.degree());
    std::uint64_t state = hash_of(rows);
    for (int bits = Int(census.bases * dimension).bit_length() + SPARE_BITS;; bits += SPARE_BITS) {
        const Row form = random_form(dimension, bits, state);
        FractionSum sum(denominator, threads);
        Workers workers(threads);
        terms = 0;
        try {
            search.run(workers, [&](const Tableau& basis, Share, int worker) {
                Ratio term = integrand.at_basis(basis, form);
                if (!term.bottom)
                    throw OrthogonalToEdge{};
                sum.add(std::move(term.top), std::move(term.bottom), worker);
                terms.fetch_add(1, std::memory_order_relaxed);
            });
        } catch (const OrthogonalToEdge&) {
            continue;
        }
        return divided(sum.total(), integrand.factorial());
    }
}

Ratio integrate_by_simplices(const Rows& vertices, const Rows& rows, const Monomials& polynomial, int threads,
                             std::atomic<long>& terms) {
    const int dimension = vertices.at(0).size() - 1;
    const Integrand integrand(polynomial, dimension);
    Denominators denominators;
    IndexSet whole;
    for (std::size_t v = 0; v < vertices.size(); ++v) {
        assert(vertices[v][0] > 0);
        ++denominators[vertices[v][0]];
        whole.insert(v);
    }
    FractionSum sum(integral_denominator(denominators, dimension, integrand.degree()), threads);
    Workers workers(threads);
    const Pulling pulling(vertices, workers, [&](const Pulling::Simplex& simplex, int worker) {
        Ratio term = integrand.on_simplex(simplex, absolute_determinant(simplex));
        sum.add(std::move(term.top), std::move(term.bottom), worker);
        terms.fetch_add(1, std::memory_order_relaxed);
    });
    const std::vector<IndexSet> facets = incidences(rows, vertices);
    workers.run([&](int worker) { pulling.triangulate({}, whole, facets, worker); });
    return divided(sum.total(), integrand.factorial());
}

}  // namespace barvinok
