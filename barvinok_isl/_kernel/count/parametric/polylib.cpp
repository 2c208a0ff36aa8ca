#include "parametric/polylib.hpp"

#include <charconv>
#include <stdexcept>

namespace barvinok {
namespace {

Shortcut read_as_word("isl's matrices: entry read as a word", "from_chars reports overflow, and still finds the end");

Int next_number(std::string_view& text) {
    while (!text.empty() && (text.front() == ' ' || text.front() == '\n'))
        text.remove_prefix(1);
    Word word = 0;
    auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), word);
    if (problem == std::errc::invalid_argument)
        throw std::invalid_argument("a number is missing in isl's matrix");
    std::string_view digits = text.substr(0, end - text.data());
    text.remove_prefix(digits.size());
    return read_as_word.when(problem == std::errc()) ? Int(word) : Int::parse(std::string(digits).c_str(), 10);
}

}  // namespace

std::vector<Polyhedron> read_polylib(std::string_view text, const std::optional<Row>& values) {
    std::vector<Polyhedron> disjuncts(next_number(text).word());
    for (Polyhedron& polyhedron : disjuncts) {
        auto size = [&] { return std::size_t(next_number(text).word()); };
        std::size_t rows = size();
        const std::size_t columns = size();
        const std::size_t outputs = size();
        const std::size_t inputs = size();
        const std::size_t locals = size();
        const std::size_t parameters = size();
        std::size_t first = 1 + parameters + inputs;
        if (values && values->size() != first - 1)
            throw std::invalid_argument("one value is needed for each parameter");
        polyhedron.first_variable = values ? 1 : first;
        polyhedron.dimension = outputs + locals;
        // For each of isl's blocks of columns: where it starts in our rows, and its length.
        const std::pair<std::size_t, std::size_t> blocks[] = {
            {first, outputs}, {1 + parameters, inputs}, {first + outputs, locals}, {1, parameters}, {0, 1}};
        while (rows--) {
            Row& row = (next_number(text) ? polyhedron.inequalities : polyhedron.equalities).emplace_back(columns - 1);
            for (auto [start, length] : blocks)
                for (std::size_t j = start; j < start + length; ++j)
                    row.at(j) = next_number(text);
            if (!values)
                continue;
            row[0] += dot(*values, tail(row, 1));
            row.erase(row.begin() + 1, row.begin() + first);
        }
    }
    return disjuncts;
}

std::string write_polylib(const Atoms& atoms, const std::vector<Cell>& cells, int variables) {
    const int end = atoms.first_floor();
    const int parameters = end - 1 - variables;
    std::string text = std::to_string(cells.size()) + "\n";
    for (const Cell& cell : cells) {
        std::vector<int> floors = atoms.floors_in({&cell.equalities, &cell.inequalities});
        std::vector<int> columns;
        Rows definitions = atoms.definitions(floors);
        for (int j = parameters + 1; j < end; ++j)
            columns.push_back(j);
        columns.insert(columns.end(), floors.begin(), floors.end());
        for (int j = 1; j <= parameters; ++j)
            columns.push_back(j);
        columns.push_back(0);
        int rows = cell.equalities.size() + cell.inequalities.size() + definitions.size();
        for (int number : {rows, int(columns.size()) + 1, variables, 0, int(floors.size()), parameters})
            text += std::to_string(number) + " ";
        for (const Rows* block : {&cell.equalities, &std::as_const(definitions), &cell.inequalities}) {
            for (const Row& row : *block) {
                text += block == &cell.equalities ? "\n0" : "\n1";
                for (std::size_t j : columns) {
                    text += ' ';
                    if (j < row.size() && row[j])
                        text += row[j].text(10);
                    else
                        text += '0';
                }
            }
        }
        text += "\n";
    }
    return text;
}

}  // namespace barvinok
