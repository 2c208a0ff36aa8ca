#include "formula/chamber_values.hpp"

#include <cassert>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

using Basis = GuardedCones::Basis;
using ConeTerm = GuardedCones::ConeTerm;

// y = the sum of weight j * (2 apex j - 1)
SparsePolynomial todd_argument(const ConeTerm& cone) {
    Row linear{0};
    std::vector<SparsePolynomial::Term> floors;
    for (std::size_t j = 0; j < cone.apex.size(); ++j) {
        const Rounded& apex = cone.apex[j];
        add_multiple(linear, cone.weights[j] * 2, apex.linear);
        linear[0] -= cone.weights[j];
        if (apex.sign)
            floors.push_back({Monomial(1, symbol_of_atom(apex.column)), cone.weights[j] * (2 * apex.sign)});
    }
    return SparsePolynomial::of_row(linear) + SparsePolynomial(std::move(floors), 1);
}

SparsePolynomial multiplied_out(const Basis& basis) {
    std::vector<SparsePolynomial> parts;
    for (const ConeTerm& cone : basis.terms) {
        const SparsePolynomial y = todd_argument(cone);
        const Row& coefficients = cone.todd.coefficients;
        SparsePolynomial value(coefficients[0]);
        for (std::size_t k = 1; k <= cone.apex.size(); ++k) {
            value = value * y;
            if (k % 2 == 0)
                value = value + SparsePolynomial(coefficients[k / 2]);
        }
        parts.push_back(value.scaled(1, cone.todd.denominator));
    }
    return SparsePolynomial::total(parts);
}

// index * 2 mu . v without its constant: index * y, with the floors' rounding left out.
Row moving_part(const Atoms& atoms, const Basis& basis) {
    const ConeTerm& cone = basis.terms[0];
    Row form{0};
    for (std::size_t j = 0; j < cone.apex.size(); ++j) {
        const Rounded& apex = cone.apex[j];
        const Int weight = cone.weights[j] * 2 * basis.index;
        add_multiple(form, weight, apex.linear);
        if (!apex.sign)
            continue;
        const auto& [numerator, divisor] = atoms[apex.column];
        add_multiple(form, exact_div(weight, divisor) * apex.sign, numerator);
    }
    form[0] = 0;
    return form;
}

// At a point of the atoms that the polytope's rows use.
Int todd_argument_at(const Atoms& atoms, const ConeTerm& cone, const Row& point) {
    Int y;
    for (std::size_t j = 0; j < cone.apex.size(); ++j) {
        const Rounded& apex = cone.apex[j];
        Int coordinate = dot(apex.linear, point);
        if (apex.sign)
            coordinate += floor_div(dot(atoms[apex.column].numerator, point), atoms[apex.column].divisor) * apex.sign;
        y += cone.weights[j] * (coordinate * 2 - 1);
    }
    return y;
}

// The waves of one basis. Their columns are the coefficients of the powers of `form`, times the denominator.
struct BasisWaves {
    SparsePolynomial form;
    Int denominator = 1;
    std::vector<IntegerWave> waves;
};

// From the coefficients of f(t), by rising powers, to those of f(t + offset): Horner's rule, once for each.
void shift(Row& coefficients, const Int& offset) {
    for (std::size_t done = 0; done + 1 < coefficients.size(); ++done)
        for (std::size_t k = coefficients.size() - 1; k-- > done;)
            coefficients[k] += offset * coefficients[k + 1];
}

// On one class, the y of each cone is that of the first plus a small number; so the cones are added up as polynomials
// in the first y, mostly in machine words. That y is (form + a number) / index.
BasisWaves waves_of(const Atoms& atoms, const Basis& basis, const ResidueClasses& classes) {
    const std::size_t degree = basis.vertex.size();
    Rows points;
    Row first_y;
    for (std::size_t i = 0; i < classes.size(); ++i) {
        Row& point = points.emplace_back(basis.vertex[0].size());
        point[0] = 1;
        for (const auto& [symbol, value] : classes.member(i))
            point[symbol] = value;
        first_y.push_back(todd_argument_at(atoms, basis.terms[0], point));
    }
    Int common = 1;
    for (const ConeTerm& cone : basis.terms)
        common = least_common_multiple(common, cone.todd.denominator);
    Rows values(classes.size(), Row(degree + 1));
    Int leading;  // no shift changes this coefficient
    for (const ConeTerm& cone : basis.terms) {
        const Int cofactor = exact_div(common, cone.todd.denominator);
        Row in_own_y(degree + 1);
        for (std::size_t k = 0; 2 * k <= degree; ++k)
            in_own_y[degree - 2 * k] = cone.todd.coefficients[k];
        leading += cofactor * in_own_y[degree];
        Row in_first_y;
        for (std::size_t i = 0; i < points.size(); ++i) {
            in_first_y = in_own_y;
            shift(in_first_y, todd_argument_at(atoms, cone, points[i]) - first_y[i]);
            add_multiple(values[i], cofactor, Entries(in_first_y).first(degree));
        }
        Watch::spend(10 * points.size() * degree * degree);
    }
    const Row form = moving_part(atoms, basis);
    for (std::size_t i = 0; i < points.size(); ++i) {
        values[i][degree] = leading;
        for (std::size_t k = 0; k < degree; ++k)
            values[i][k] *= power(basis.index, degree - k);
        shift(values[i], basis.index * first_y[i] - dot(form, points[i]));
    }
    const Int denominator = common * power(basis.index, degree) * Word(classes.size());
    return {SparsePolynomial::of_row(form), denominator, split_into_waves(classes, values)};
}

// Rewrites the waves over the monomials, which gain what they lack, and over a multiple of their denominator.
void multiply_out(BasisWaves& basis, std::map<Monomial, std::size_t>& column_of, const Int& denominator) {
    Rows powers;
    SparsePolynomial power(exact_div(denominator, basis.denominator));
    while (powers.size() < basis.waves[0].values[0].size()) {
        Row& row = powers.emplace_back();
        for (const auto& term : power.terms()) {
            const std::size_t column = column_of.try_emplace(term.monomial, column_of.size()).first->second;
            row.resize(std::max(row.size(), column + 1));
            row[column] = term.coefficient;
        }
        power = power * basis.form;
    }
    for (IntegerWave& wave : basis.waves) {
        for (Row& row : wave.values) {
            const Row by_powers = std::exchange(row, {});
            for (std::size_t k = 0; k < powers.size(); ++k)
                if (by_powers[k])
                    add_multiple(row, by_powers[k], powers[k]);
            Watch::spend(10 * row.size());
        }
    }
}

std::optional<std::vector<ResidueClasses>> classes_of_vertices(const GuardedCones& cones, std::size_t most) {
    std::vector<ResidueClasses> classes;
    std::size_t so_far = 0;
    try {
        for (const Basis& basis : cones.bases()) {
            std::vector<Congruence> congruences;
            for (const Row& coordinate : basis.vertex) {
                congruences.push_back(Congruence::of(SparsePolynomial::of_row(coordinate), basis.index));
                if (so_far + congruences.back().modulus > most)
                    return std::nullopt;
            }
            so_far += classes.emplace_back(std::move(congruences)).size();
            if (so_far > most)
                return std::nullopt;
        }
    } catch (const Unsuited&) {
        return std::nullopt;
    }
    return classes;
}

}  // namespace

std::size_t number_of_cones(const GuardedCones& cones) {
    std::size_t number = 0;
    for (const Basis& basis : cones.bases())
        number += basis.terms.size();
    return number;
}

std::vector<Piece> chamber_values_by_floors(const Atoms& atoms, const GuardedCones& cones) {
    std::vector<std::optional<SparsePolynomial>> by_basis(cones.bases().size());
    std::vector<Piece> pieces;
    for (auto& [cell, numbers] : cones.chambers(atoms)) {
        std::vector<const SparsePolynomial*> parts;
        for (int number : numbers) {
            if (!by_basis[number])
                by_basis[number] = multiplied_out(cones.bases()[number]);
            parts.push_back(&*by_basis[number]);
        }
        pieces.push_back({std::move(cell), Harmonics(SparsePolynomial::total(parts))});
    }
    return pieces;
}

std::optional<std::vector<Piece>> chamber_values_by_residues(const Atoms& atoms, const GuardedCones& cones,
                                                             std::size_t most_classes) {
    const std::optional<std::vector<ResidueClasses>> classes = classes_of_vertices(cones, most_classes);
    if (!classes)
        return std::nullopt;
    std::vector<BasisWaves> by_basis;
    Int denominator = 1;
    for (std::size_t i = 0; i < classes->size(); ++i) {
        assert(!cones.bases()[i].terms.empty());
        by_basis.push_back(waves_of(atoms, cones.bases()[i], (*classes)[i]));
        denominator = least_common_multiple(denominator, by_basis.back().denominator);
    }
    std::map<Monomial, std::size_t> column_of;
    for (BasisWaves& basis : by_basis)
        multiply_out(basis, column_of, denominator);
    std::vector<Monomial> monomials(column_of.size());
    for (const auto& [monomial, column] : column_of)
        monomials[column] = monomial;

    std::vector<Piece> pieces;
    for (auto& [cell, numbers] : cones.chambers(atoms)) {
        std::map<Congruence, Rows> sums;
        for (int number : numbers) {
            for (const auto& [congruence, values] : by_basis[number].waves) {
                Rows& sum = sums.try_emplace(congruence, values.size(), Row(monomials.size())).first->second;
                for (std::size_t residue = 0; residue < sum.size(); ++residue)
                    for (std::size_t column = 0; column < values[residue].size(); ++column)
                        sum[residue][column] += values[residue][column];
                Watch::spend(10 * sum.size() * monomials.size());
            }
        }
        Piece& piece = pieces.emplace_back(Piece{std::move(cell), {}});
        for (auto& [congruence, values] : sums)
            piece.value.add({congruence, std::move(values)}, monomials, denominator);
    }
    return pieces;
}

}  // namespace barvinok
