// The value at x = 1 of a cone's generating function, modulo one prime. With x = exp(s mu) it is the constant term
// of exp(s w_0) / prod (1 - exp(s w_j)), where the weights are w_0 = mu . apex and w_j = mu . ray j. That term
// does not change when all weights are scaled alike, so callers need never divide.
#pragma once
#include <memory>

#include "fixed/group.hpp"
#include "arithmetic/modular.hpp"

namespace barvinok {

class Substitution {
public:
    Substitution(const Field& field, int d);

    void add_unimodular(const Residue* weights, int sign);
    // A cone given by its facets: the mean, over the characters z of its group, of the constant terms of
    // z_0 exp(s w_0) / prod (1 - z_j exp(s w_j)). Most characters have no pole and need no series.
    struct Characters {
        // Numbers of elements. One in `paired` stands for its conjugate too; -n in `polar` is the conjugate of n.
        std::vector<int> paired, single, polar;
    };
    void add_dual(const Residue* weights, int sign, int index, const Group& group, const Characters& characters);
    // A cone given by its rays: the sum over the `index` points of its parallelepiped, whose coordinates
    // in the rays are (corner + stride * element) / index.
    void add_primal(const Residue* weights, int sign, int index, const Group& group, const Word* corner);

    void absorb(const Substitution& other) { add_fraction(other.top_, other.bottom_); }
    // False when mu was orthogonal, modulo the prime, to some ray.
    bool valid() const { return bottom_ != 0; }
    std::uint64_t value() const { return field_.value(field_.mul(top_, field_.inverse(bottom_))); }

private:
    struct Roots {
        std::vector<Residue> power, reciprocal;  // z^k and 1 / (1 - z^k)
        std::vector<Residue> slopes;             // per k, the series of the logarithmic derivative of 1 / (1 - z^k e^x)
        std::vector<int> known;                  // how many terms of each series are there
    };
    Roots& roots(int order);
    const Residue* slope_series(Roots& roots, int k, int terms);
    void expand_todd(const Residue* weights);
    Residue todd_at(Residue point) const;
    Residue polar_term(const Residue* weights, Roots& roots, const Group::Entry* element, int& powers_known);
    void add_fraction(Residue top, Residue bottom);

    Field field_;
    int d_;
    Residue top_ = 0, bottom_;
    std::vector<Residue> inverse_, inverse_factorial_, bernoulli_;  // 1 / n, 1 / n! and -B_n / n! (B_1 = 1/2)
    // From expand_todd: the value is todd_at(w_0 - centre_) / product_.
    std::vector<Residue> todd_, powers_, logarithm_, series_, scaled_;
    Residue centre_ = 0, product_ = 0;
    std::vector<const Residue*> slopes_;
    std::vector<Group::Entry> conjugate_;
    std::vector<std::unique_ptr<Roots>> roots_;
};

}  // namespace barvinok
