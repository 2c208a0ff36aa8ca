// The count of a parametric polytope as a sum over bases, each under the guard that makes it a vertex of the
// relaxed polytope. No chambers are needed for that; they are found, on demand, from the guards.
// A slack of 0 counts as it would after a tiny step of the parameters towards one inner point, and only then by the
// relaxation. So a basis that is a vertex for a flat set of parameters alone, as most are where N = 0, is never met.
#pragma once
#include "parametric/reduction.hpp"
#include "parametric/unimodular.hpp"

namespace barvinok {

class GuardedCones {
public:
    struct Term {
        int sign;
        Rows rays;
        std::vector<Rounded> apex;  // its coordinates in the rays
        Row weights;                // mu . ray
        ToddPolynomial todd;        // sign included
    };
    struct Basis {
        std::vector<int> guard;  // numbers of rows in conditions_
        Rows normals, rays;
        Rows vertex;  // forms over the atoms; like the rays, times the index
        Int index;
        std::vector<Term> terms;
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
    void consider(const Tableau& basis, const Tableau& allowed, std::vector<Tableau>& frontier);

    std::size_t first_, d_;
    Cell context_;
    Row inside_;  // the point, homogeneous, that settles ties
    Rows rows_, given_, conditions_;
    std::map<Row, int> condition_number_;
    std::vector<Basis> bases_;
    std::vector<std::vector<int>> phantoms_;  // guards that only fractional parameters can satisfy
};

}  // namespace barvinok
