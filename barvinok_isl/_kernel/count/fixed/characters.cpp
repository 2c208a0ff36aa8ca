// The constant term of a cone given by its facets, as a sum over characters (Brion and Vergne, 1997).
//
// Let the normals n_j be integer, with determinant D, and let the apex v make every n_j . v an integer. Take the rays
// r_j with n_i . r_j = 1 for i = j, and 0 otherwise. The slacks of an integer point are whole numbers k_j >= 0, so
// the cone's points are those x = v + sum of k_j r_j that are integer.
//
// To pick them out, let u run through the D elements of the group Z^d / (the lattice of the normals), and write
// e(t) = exp(2 pi i t). The mean of e(u . x) is 1 for an integer x, and 0 for any other. With z_0 = e(u . v) and
// z_j = e(u . r_j), the sum over each k_j is a geometric series, and the generating function is
//
//     1/D * sum over u of  z_0 exp(s w_0) / prod (1 - z_j exp(s w_j)).
//
// A Group lists the exponents of z_0, ..., z_d, as powers of one root of unity, which the field has. Three cases:
//
//  1. u = 0. Every z_j is 1, and the term is that of a unimodular cone.
//  2. No z_j is 1, as for most u. There is no pole, so put s = 0: z_0 / prod (1 - z_j), which is d products from a
//     table. Since 1 / (1 - 1/z) = -z / (1 - z), the term of -u has the same denominator, and the numerator
//     (-1)^d * z_1 ... z_d / z_0. So the two share their products.
//  3. m of the z_j are 1. Take -1 / (s w_j) out of each such factor, and 1 / (1 - z_j) out of the others. That leaves a
//     series F with F(0) = 1, whose coefficient of s^m is wanted. Its logarithmic derivative is a sum,
//
//         F'/F = w_0 + sum of w_j * slope(z_j, s w_j),      slope(z, x) = z e^x / (1 - z e^x), plus 1/x if z = 1,
//
//     and the series of `slope` are kept for each root of unity. F follows from F' = F * (F'/F).
//
// For example, 2x >= 1 has D = 2 and v = r = 1/2. With mu = 1, u = 0 gives -1/2 and u = 1 gives -1 / (1 + 1).
// The mean is -1/2, which is the constant term of exp(s) / (1 - exp(s)), the points x >= 1.
#include "fixed/substitution.hpp"

namespace barvinok {

Substitution::Roots& Substitution::roots(int order) {
    if (int(roots_.size()) <= order)
        roots_.resize(order + 1);
    if (roots_[order])
        return *roots_[order];
    roots_[order] = std::make_unique<Roots>();
    Roots& table = *roots_[order];
    table.power.assign(order, field_.one());
    table.reciprocal.assign(order, field_.one());
    Residue root = field_.root_of_unity(order);
    for (int k = 1; k < order; ++k) {
        table.power[k] = field_.mul(table.power[k - 1], root);
        table.reciprocal[k] = field_.sub(field_.one(), table.power[k]);
    }
    // 1 / (1 - z) + 1 / (1 - 1/z) = 1 gives the second half.
    field_.invert_all(table.reciprocal.data(), order / 2 + 1);
    for (int k = order / 2 + 1; k < order; ++k)
        table.reciprocal[k] = field_.sub(field_.one(), table.reciprocal[order - k]);
    return table;
}

// The first terms of v = slope(z^k, x), which satisfies v' = v + v^2. For z^k = 1 they are Bernoulli numbers.
inline const Residue* Substitution::slope_series(Roots& table, int k, int terms) {
    if (k == 0)
        return &bernoulli_[1];
    if (table.known.empty()) {
        table.known.resize(table.power.size());
        table.slopes.resize(table.power.size() * d_);
    }
    Residue* v = &table.slopes[k * d_];
    for (int& n = table.known[k]; n < terms; ++n) {
        Residue square = field_.sum(n, [&](int i) { return Product(v[i]) * v[n - 1 - i]; });
        v[n] =
            n ? field_.mul(field_.add(v[n - 1], square), inverse_[n]) : field_.sub(table.reciprocal[k], field_.one());
    }
    return v;
}

// Case 3, times weight_product_. Row n of powers_ has the w_j^(n + 1), for n < powers_known.
Residue Substitution::polar_term(const Residue* weights, Roots& table, const Group::Entry* element, int& powers_known) {
    const Field field = field_;
    const int d = d_;
    const Residue* rays = weights + 1;
    const Group::Entry* coordinates = element + 1;
    int poles = 0;
    Residue factor = table.power[element[0]];
    Residue* powers = powers_.data();
    for (int j = 0; j < d; ++j) {
        if (coordinates[j])
            factor = field.mul(factor, field.mul(table.reciprocal[coordinates[j]], rays[j]));
        else
            ++poles;
    }
    for (; powers_known < poles; ++powers_known)
        for (int j = 0; j < d; ++j)
            powers[powers_known * d + j] =
                powers_known ? field.mul(powers[(powers_known - 1) * d + j], rays[j]) : rays[j];
    for (int j = 0; j < d; ++j)
        slopes_[j] = slope_series(table, coordinates[j], poles);
    series_[0] = field.one();
    for (int n = 1; n <= poles; ++n) {
        log_derivative_[n] = field.sum(d, [&](int j) { return Product(slopes_[j][n - 1]) * powers[(n - 1) * d + j]; });
        if (n == 1)
            log_derivative_[1] = field.add(log_derivative_[1], weights[0]);
        series_[n] =
            field.mul(field.sum(n, [&](int i) { return Product(series_[i]) * log_derivative_[n - i]; }), inverse_[n]);
    }
    Residue term = field.mul(factor, series_[poles]);
    return (d - poles) % 2 ? field.sub(0, term) : term;
}

// Case 2.
inline Residue Substitution::regular_terms(const Roots& table, const Group& group, const Characters& characters) const {
    const Field field = field_;
    const int d = d_;
    const Residue* power = table.power.data();
    const Residue* reciprocal = table.reciprocal.data();
    // Two chains of products, so that the processor works on both at once.
    auto term = [&](const Group::Entry* element, Residue numerator) {
        Residue even = numerator;
        Residue odd = reciprocal[element[1]];
        int j = 2;
        for (; j < d; j += 2) {
            even = field.mul(even, reciprocal[element[j]]);
            odd = field.mul(odd, reciprocal[element[j + 1]]);
        }
        return field.mul(j == d ? field.mul(even, reciprocal[element[d]]) : even, odd);
    };
    Residue total = 0;
    for (int number : characters.paired) {
        const Group::Entry* element = group[number];
        const Residue own = power[element[0]];
        const Residue conjugate = power[element[d + 1]];
        total = field.add(total, term(element, d % 2 ? field.sub(own, conjugate) : field.add(own, conjugate)));
    }
    for (int number : characters.single)
        total = field.add(total, term(group[number], power[group[number][0]]));
    return total;
}

// All terms are put over the denominator of case 1.
void Substitution::add_dual(const Residue* weights, int sign, int index, const Group& group,
                            const Characters& characters) {
    assert(int(1 + 2 * characters.paired.size() + characters.single.size() + characters.polar.size()) == index);
    const Field field = field_;
    Roots& table = roots(group.exponent());
    const Residue regular = regular_terms(table, group, characters);
    expand_todd(weights);
    Residue total = field.add(todd_at(field.sub(weights[0], centre_)), field.mul(regular, weight_product_));
    int powers_known = 0;
    for (int number : characters.polar) {
        const Group::Entry* element = group[std::abs(number)];
        if (number < 0) {
            conjugate_.assign(element, element + d_ + 1);
            for (Group::Entry& entry : conjugate_)
                entry = entry ? group.exponent() - entry : 0;
            element = conjugate_.data();
        }
        total = field.add(total, polar_term(weights, table, element, powers_known));
    }
    add_fraction(total, field.mul(weight_product_, field.from(sign * index)));
}

}  // namespace barvinok
