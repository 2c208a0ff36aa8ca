#include "fixed/substitution.hpp"

namespace barvinok {

Substitution::Substitution(const Field& field, int d)
    : field_(field),
      d_(d),
      bottom_(field.one()),
      inverse_(d + 3),
      inverse_factorial_(d + 3, field.one()),
      bernoulli_(d + 2, field.one()),
      todd_(d / 2 + 1),
      powers_(d * (d + 1)),
      logarithm_(d + 1),
      series_(d + 1),
      scaled_(d + 1),
      slopes_(d) {
    for (int n = 1; n < d + 3; ++n) inverse_[n] = field.from(n);
    field.invert_all(&inverse_[1], d + 2);
    for (int n = 1; n < d + 3; ++n) inverse_factorial_[n] = field.mul(inverse_factorial_[n - 1], inverse_[n]);
    // x / (e^x - 1) times (e^x - 1) / x is 1.
    for (int n = 1; n < d + 2; ++n)
        bernoulli_[n] =
            field.sub(0, field.sum(n, [&](int i) { return Product(bernoulli_[i]) * inverse_factorial_[n - i + 1]; }));
    for (int n = 2; n < d + 2; ++n) bernoulli_[n] = field.sub(0, bernoulli_[n]);
}

void Substitution::add_fraction(Residue top, Residue bottom) {
    top_ = field_.reduce(Product(top_) * bottom + Product(top) * bottom_);
    bottom_ = field_.mul(bottom_, bottom);
}

// prod x_j / (e^x_j - 1) = exp(-sum x_j / 2 - sum over even m of B_m / (m m!) * sum x_j^m), with x_j = s w_j.
void Substitution::expand_todd(const Residue* weights) {
    const Field f = field_;
    const int d = d_, half = d / 2, stored = (half + 1) / 2;
    const Residue* w = weights + 1;
    Residue *powers = powers_.data(), total = 0, product = d % 2 ? f.sub(0, f.one()) : f.one();
    for (int j = 0; j < d; ++j)
        total = f.add(total, w[j]), product = f.mul(product, w[j]), powers[j] = f.mul(w[j], w[j]);
    centre_ = f.mul(total, inverse_[2]), product_ = product;
    for (int k = 1; k < stored; ++k)
        for (int j = 0; j < d; ++j) powers[k * d + j] = f.mul(powers[(k - 1) * d + j], powers[j]);
    // The power sum of exponent 2k is a dot product of two stored powers.
    for (int k = 1; k <= half; ++k) {
        const Residue *low = k == 1 ? w : powers + (k / 2 - 1) * d, *high = k == 1 ? w : powers + ((k + 1) / 2 - 1) * d;
        logarithm_[k] = f.mul(f.sum(d, [&](int j) { return Product(low[j]) * high[j]; }), bernoulli_[2 * k]);
    }
    series_[0] = f.one(), todd_[0] = inverse_factorial_[d];
    for (int k = 1; k <= half; ++k) {
        Residue sum = f.sum(k, [&](int i) { return Product(series_[i]) * logarithm_[k - i]; });
        series_[k] = f.mul(sum, inverse_[2 * k]);
        todd_[k] = f.mul(series_[k], inverse_factorial_[d - 2 * k]);
    }
}

inline Residue Substitution::todd_at(Residue point) const {
    Residue square = field_.mul(point, point), value = todd_[0];
    for (int k = 1; k <= d_ / 2; ++k) value = field_.add(field_.mul(value, square), todd_[k]);
    return d_ % 2 ? field_.mul(value, point) : value;
}

void Substitution::add_unimodular(const Residue* weights, int sign) {
    expand_todd(weights);
    Residue value = todd_at(field_.sub(weights[0], centre_));
    add_fraction(sign > 0 ? value : field_.sub(0, value), product_);
}

void Substitution::add_primal(const Residue* weights, int sign, int index, const Group& group, const Word* corner) {
    const Field f = field_;
    const int d = d_;
    for (int j = 0; j <= d; ++j) scaled_[j] = f.mul(weights[j], index);
    expand_todd(scaled_.data());
    Residue origin = f.sum(d, [&](int j) { return Product(weights[j + 1]) * f.plain(corner[j + 1]); });
    origin = f.sub(f.add(origin, scaled_[0]), centre_);
    Residue total = 0, stride = f.from(index / group.exponent()), *steps = scaled_.data();
    for (int j = 0; j < d; ++j) steps[j] = f.mul(weights[j + 1], stride);
    for (int element = 0; element < index; ++element) {
        const Group::Entry* coordinates = group[element] + 1;
        Product offset = 0;
        for (int j = 0; j < d; ++j) offset += Product(steps[j]) * std::uint16_t(coordinates[j]);
        total = f.add(total, todd_at(f.add(origin, f.reduce(offset))));
    }
    add_fraction(sign > 0 ? total : f.sub(0, total), product_);
}

Substitution::Roots& Substitution::roots(int order) {
    if (int(roots_.size()) <= order) roots_.resize(order + 1);
    if (roots_[order]) return *roots_[order];
    Roots& table = *(roots_[order] = std::make_unique<Roots>());
    table.power.assign(order, field_.one()), table.reciprocal.assign(order, field_.one());
    Residue root = field_.root_of_unity(order);
    for (int k = 1; k < order; ++k) {
        table.power[k] = field_.mul(table.power[k - 1], root);
        table.reciprocal[k] = field_.sub(field_.one(), table.power[k]);
    }
    field_.invert_all(table.reciprocal.data(), order / 2 + 1);
    for (int k = order / 2 + 1; k < order; ++k)
        table.reciprocal[k] = field_.sub(field_.one(), table.reciprocal[order - k]);
    return table;
}

// v = z e^x / (1 - z e^x) satisfies v' = v + v^2. For z = 1 the pole is taken out, which leaves Bernoulli numbers.
inline const Residue* Substitution::slope_series(Roots& table, int k, int terms) {
    if (k == 0) return &bernoulli_[1];
    if (table.known.empty()) table.known.resize(table.power.size()), table.slopes.resize(table.power.size() * d_);
    Residue* v = &table.slopes[k * d_];
    for (int& n = table.known[k]; n < terms; ++n) {
        Residue square = field_.sum(n, [&](int i) { return Product(v[i]) * v[n - 1 - i]; });
        v[n] =
            n ? field_.mul(field_.add(v[n - 1], square), inverse_[n]) : field_.sub(table.reciprocal[k], field_.one());
    }
    return v;
}

// The constant term of one character that has poles, times product_.
Residue Substitution::polar_term(const Residue* weights, Roots& table, const Group::Entry* element, int& powers_known) {
    const Field f = field_;
    const int d = d_;
    const Residue* w = weights + 1;
    const Group::Entry* coordinates = element + 1;
    int poles = 0;
    Residue factor = table.power[element[0]], *powers = powers_.data();
    for (int j = 0; j < d; ++j) {
        if (coordinates[j]) factor = f.mul(factor, f.mul(table.reciprocal[coordinates[j]], w[j]));
        else ++poles;
    }
    for (; powers_known < poles; ++powers_known)
        for (int j = 0; j < d; ++j)
            powers[powers_known * d + j] = powers_known ? f.mul(powers[(powers_known - 1) * d + j], w[j]) : w[j];
    for (int j = 0; j < d; ++j) slopes_[j] = slope_series(table, coordinates[j], poles);
    series_[0] = f.one();
    for (int n = 1; n <= poles; ++n) {
        logarithm_[n] = f.sum(d, [&](int j) { return Product(slopes_[j][n - 1]) * powers[(n - 1) * d + j]; });
        if (n == 1) logarithm_[1] = f.add(logarithm_[1], weights[0]);
        series_[n] = f.mul(f.sum(n, [&](int i) { return Product(series_[i]) * logarithm_[n - i]; }), inverse_[n]);
    }
    Residue term = f.mul(factor, series_[poles]);
    return (d - poles) % 2 ? f.sub(0, term) : term;
}

void Substitution::add_dual(const Residue* weights, int sign, int index, const Group& group,
                            const Characters& characters) {
    const Field f = field_;
    const int d = d_;
    Roots& table = roots(group.exponent());
    const Residue *power = table.power.data(), *reciprocal = table.reciprocal.data();
    auto term = [&](const Group::Entry* element, Residue phase) {
        Residue other = reciprocal[element[1]];
        int j = 2;
        for (; j < d; j += 2)
            phase = f.mul(phase, reciprocal[element[j]]), other = f.mul(other, reciprocal[element[j + 1]]);
        return f.mul(j == d ? f.mul(phase, reciprocal[element[d]]) : phase, other);
    };
    Residue regular = 0;
    // 1 / (1 - 1/z) = -z / (1 - z), so the conjugate differs only in its phase.
    for (int number : characters.paired) {
        const Group::Entry* element = group[number];
        Residue phase = power[element[0]], conjugate = power[element[d + 1]];
        regular = f.add(regular, term(element, d % 2 ? f.sub(phase, conjugate) : f.add(phase, conjugate)));
    }
    for (int number : characters.single) regular = f.add(regular, term(group[number], power[group[number][0]]));

    expand_todd(weights);
    Residue total = f.add(todd_at(f.sub(weights[0], centre_)), f.mul(regular, product_));
    int powers_known = 0;
    for (int number : characters.polar) {
        if (number > 0) {
            total = f.add(total, polar_term(weights, table, group[number], powers_known));
            continue;
        }
        conjugate_.assign(group[-number], group[-number] + d + 1);
        for (Group::Entry& entry : conjugate_) entry = entry ? group.exponent() - entry : 0;
        total = f.add(total, polar_term(weights, table, conjugate_.data(), powers_known));
    }
    add_fraction(total, f.mul(product_, f.from(sign * index)));
}

}  // namespace barvinok
