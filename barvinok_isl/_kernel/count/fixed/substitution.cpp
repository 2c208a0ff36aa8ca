// The constant term of a unimodular cone. With x_j = s w_j,
//
//     exp(s w_0) / prod (1 - exp(x_j)) = exp(s w_0) * prod (x_j / (exp(x_j) - 1)) / (s^d * prod (-w_j)),
//     log (x / (exp(x) - 1)) = -x / 2 - sum over even m >= 2 of B_m / (m m!) * x^m.
//
// So the term is the coefficient of s^d in exp(s (w_0 - centre)) * T(s), over prod (-w_j), where the centre is half the
// sum of the w_j, and T is the even series with s T'/T = -sum over even m of B_m / m! * s^m * (sum of w_j^m).
// The coefficients of T follow one by one from s T' = T * (s T'/T). All of this takes about d^2 products.
//
// A cone given by its rays is the disjoint union of `index` unimodular ones, in the lattice of its rays, with their
// apexes at the points of its parallelepiped. They share T, so each costs one evaluation of a polynomial.
#include "fixed/substitution.hpp"

namespace barvinok {

Substitution::Substitution(const Field& field, int d)
    : field_(field),
      d_(d),
      denominator_(field.one()),
      inverse_(d + 3),
      inverse_factorial_(d + 3, field.one()),
      bernoulli_(d + 2, field.one()),
      todd_(d / 2 + 1),
      powers_(d * (d + 1)),
      log_derivative_(d + 1),
      series_(d + 1),
      scaled_(d + 1),
      slopes_(d) {
    for (int n = 1; n < d + 3; ++n)
        inverse_[n] = field.from(n);
    field.invert_all(&inverse_[1], d + 2);
    for (int n = 1; n < d + 3; ++n)
        inverse_factorial_[n] = field.mul(inverse_factorial_[n - 1], inverse_[n]);
    // x / (e^x - 1) times (e^x - 1) / x is 1.
    for (int n = 1; n < d + 2; ++n)
        bernoulli_[n] =
            field.sub(0, field.sum(n, [&](int i) { return Product(bernoulli_[i]) * inverse_factorial_[n - i + 1]; }));
    for (int n = 2; n < d + 2; ++n)
        bernoulli_[n] = field.sub(0, bernoulli_[n]);
}

void Substitution::expand_todd(const Residue* weights) {
    const Field field = field_;  // a copy stays in registers
    const int d = d_;
    const int half = d / 2;
    const Residue* rays = weights + 1;
    Residue* even_powers = powers_.data();  // row k has the w_j^(2k + 2)
    Residue weight_sum = 0;
    Residue product = d % 2 ? field.sub(0, field.one()) : field.one();
    for (int j = 0; j < d; ++j) {
        weight_sum = field.add(weight_sum, rays[j]);
        product = field.mul(product, rays[j]);
        even_powers[j] = field.mul(rays[j], rays[j]);
    }
    centre_ = field.mul(weight_sum, inverse_[2]);
    weight_product_ = product;
    for (int k = 1; k < (half + 1) / 2; ++k)
        for (int j = 0; j < d; ++j)
            even_powers[k * d + j] = field.mul(even_powers[(k - 1) * d + j], even_powers[j]);
    // The power sum of exponent 2k is a dot product of two stored powers.
    for (int k = 1; k <= half; ++k) {
        const Residue* low = k == 1 ? rays : even_powers + (k / 2 - 1) * d;
        const Residue* high = k == 1 ? rays : even_powers + ((k + 1) / 2 - 1) * d;
        const Residue power_sum = field.sum(d, [&](int j) { return Product(low[j]) * high[j]; });
        log_derivative_[k] = field.mul(power_sum, bernoulli_[2 * k]);
    }
    series_[0] = field.one();
    todd_[0] = inverse_factorial_[d];
    for (int k = 1; k <= half; ++k) {
        const Residue sum = field.sum(k, [&](int i) { return Product(series_[i]) * log_derivative_[k - i]; });
        series_[k] = field.mul(sum, inverse_[2 * k]);
        todd_[k] = field.mul(series_[k], inverse_factorial_[d - 2 * k]);
    }
}

void Substitution::add_unimodular(const Residue* weights, int sign) {
    expand_todd(weights);
    Residue value = todd_at(field_.sub(weights[0], centre_));
    add_fraction(sign > 0 ? value : field_.sub(0, value), weight_product_);
}

void Substitution::add_primal(const Residue* weights, int sign, int index, const Group& group, const Word* corner) {
    const Field field = field_;
    const int d = d_;
    // All weights are scaled by the index, which clears the coordinates' denominator. Plain numbers stand for
    // themselves over 2^64, here and in `origin` and `offset` alike, so that scale is the same throughout.
    for (int j = 0; j <= d; ++j)
        scaled_[j] = field.mul(weights[j], index);
    expand_todd(scaled_.data());
    Residue origin = field.sum(d, [&](int j) { return Product(weights[j + 1]) * field.plain(corner[j + 1]); });
    origin = field.sub(field.add(origin, scaled_[0]), centre_);
    const Residue stride = field.from(index / group.exponent());
    Residue* steps = scaled_.data();
    for (int j = 0; j < d; ++j)
        steps[j] = field.mul(weights[j + 1], stride);
    Residue total = 0;
    for (int element = 0; element < index; ++element) {
        const Group::Entry* coordinates = group[element] + 1;
        Product offset = 0;
        for (int j = 0; j < d; ++j)
            offset += Product(steps[j]) * std::uint16_t(coordinates[j]);
        total = field.add(total, todd_at(field.add(origin, field.reduce(offset))));
    }
    add_fraction(sign > 0 ? total : field.sub(0, total), weight_product_);
}

}  // namespace barvinok
