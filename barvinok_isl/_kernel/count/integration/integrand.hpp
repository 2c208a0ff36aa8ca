// A polynomial, and what one basis or one simplex adds to its integral.
//
// Let I(z) be the integral of (z . x)^m over a polytope of dimension d, times (m + d)! / m!. It is a polynomial of
// degree m in z, whose coefficient of z^e is (m + d)! / e! times the integral of x^e. Two sums give it:
//
//     over bases, with vertex v and edges r_j (Lawrence, 1991):   |det r| (z . v)^(m + d) / product of (-z . r_j)
//     over simplices, with vertices v_j:                          |det| / product of (1 - z . v_j), at degree m
//
// (Baldoni, Berline, De Loera, Koeppe and Vergne, "How to integrate a polynomial over a simplex", 2011.)
// A term of the first sum has poles, so it is expanded at z = l + y, for a form l that is orthogonal to no edge. The
// coefficients of top degree in y are those in z. Only the exponents that divide one of the polynomial's are kept.
#pragma once
#include <map>

#include "linear/tableau.hpp"

namespace barvinok {

using Exponents = std::vector<int>;
using Monomials = std::vector<std::pair<Exponents, Int>>;

class Integrand {
public:
    // One monomial or more, each with `dimension` exponents, none negative.
    Integrand(const Monomials& monomials, int dimension);

    int degree() const { return degree_; }
    // The terms below are (degree + dimension)! times too large.
    Int factorial() const;
    // Each of these is a fraction whose bottom may be negative. Here it is 0 if `form` is orthogonal to an edge.
    Ratio at_basis(const Tableau& basis, const Row& form) const;
    // The d + 1 vertices are rows (q, p), and `determinant` is theirs, made positive.
    Ratio on_simplex(const std::vector<const Row*>& vertices, const Int& determinant) const;

private:
    struct Step {
        int variable;
        int lower;  // the place of this exponent less 1 in that variable
    };
    struct Place {
        int degree;
        std::vector<Step> steps;
        Int multinomial;  // the coefficient of y^e in (1 + sum of y_i)^(m + d)
        Int weight;       // what the series' coefficient is multiplied by; 0 below degree m
    };
    // The monomials of one degree, and all that divide them, each after its divisors.
    using Staircase = std::vector<Place>;

    Staircase staircase(const std::map<Exponents, Int>& monomials, int degree) const;
    template <class Slope>
    static void divide(Row& series, const Staircase& places, const Int& factor, Slope slope);
    static Int weighted_sum(const Row& series, const Staircase& places);

    int dimension_;
    int degree_ = 0;
    std::map<int, Staircase> parts_;  // by degree
};

}  // namespace barvinok
