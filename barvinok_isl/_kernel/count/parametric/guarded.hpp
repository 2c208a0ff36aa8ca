// The count of a parametric polytope as a sum over bases, each under the guard that makes it a vertex of the
// relaxed polytope. No chambers are needed for that; they are found, on demand, from the guards.
//
// A basis is d of the rows. Its vertex is affine in the parameters (Loechner and Wilde, 1997), and its guard says that
// the other rows hold there. Its cone does not depend on the parameters, so it is split once, and only the apexes of
// the parts are rounded, which is where floors come from (Verdoolaege and others, 2007). For 0 <= i <= N, M:
//
//     vertex 0 if N, M >= 0;     vertex N if 0 <= N <= M;     vertex M if 0 <= M < N.
//
// A slack of 0 counts as it would after a tiny step of the parameters towards one inner point, and only then by the
// relaxation. So a basis that is a vertex for a flat set of parameters alone, as most are where N = 0, is never met.
// bases.cpp finds the bases, guarded.cpp splits and sums their cones, and chambers.cpp finds the chambers.
#pragma once
#include "parametric/reduction.hpp"
#include "parametric/unimodular.hpp"

namespace barvinok {

class GuardedCones {
public:
    struct ConeTerm {
        int sign;
        Rows rays;
        std::vector<Rounded> apex;  // its coordinates in the rays
        Row weights;                // mu . ray
        ToddPolynomial todd;        // sign included
    };
    struct Basis {
        std::vector<int> guard;  // numbers of rows in conditions_
        Rows normals;
        Rows rays;
        Rows vertex;  // forms over the atoms; like the rays, times the index
        Int index;
        std::vector<ConeTerm> terms;
    };

    // Finds the bases. The polytope is bounded and has no equalities.
    GuardedCones(const Atoms& atoms, const Polyhedron& polytope, Cell context);
    bool unimodular() const;
    // Fills in the terms, which adds to the atoms. Needed once, before bases() or count().
    void decompose(Atoms& atoms);

    const std::vector<Basis>& bases() const { return bases_; }
    // The bases whose guards hold at a point of the context.
    std::vector<int> active(Entries point) const;
    Int count(Entries point) const;
    // The parts of the context on which the polytope has the same bases, and at least one.
    Partition chambers(const Atoms& atoms) const;

private:
    Tableau first_basis();
    void search_bases(const Tableau& start, const Tableau& allowed);
    void record_if_vertex(const Tableau& basis, const Tableau& allowed, std::vector<Tableau>& frontier);
    void add_basis(const Tableau& basis, std::vector<int> guard);
    // The bases whose guards hold at a homogeneous rational point; or a condition that the point leaves undecided.
    struct Sampled {
        std::vector<int> bases;
        int undecided = -1;
    };
    Sampled bases_at(const Row& point) const;
    Rows chamber_facets(const std::vector<int>& bases, Tableau allowed) const;

    std::size_t first_variable_;
    std::size_t d_;
    Cell context_;
    Row tie_breaker_;    // the inner point, homogeneous
    Rows rows_;          // the polytope's, by label
    Rows context_rows_;  // with the definitions of the floors
    Rows conditions_;    // the distinct rows of all guards
    std::map<Row, int> condition_number_;
    std::vector<Basis> bases_;
    std::vector<std::vector<int>> fractional_guards_;  // those that no integer parameters satisfy
};

}  // namespace barvinok
