#include "parametric/peeling.hpp"

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

bool are_opposite(const Row& one, const Row& other) {
    return std::ranges::equal(tail(one, 1), tail(other, 1), [](const Int& a, const Int& b) { return a == -b; });
}

// Removes the rows that use the column, if they can be met by an integer there whatever the other columns are.
bool peel(std::vector<const Row*>& rows, std::size_t column) {
    const Row* users[2] = {nullptr, nullptr};
    for (const Row* row : rows) {
        if (column >= row->size() || !(*row)[column])
            continue;
        if (users[1])
            return false;
        users[users[0] ? 1 : 0] = row;
    }
    if (!users[0])
        return false;
    if (users[1]) {
        const Int values = (*users[0])[0] + (*users[1])[0] + 1;
        if (values < abs((*users[0])[column]) || !are_opposite(*users[0], *users[1]))
            return false;
    }
    std::erase_if(rows, [&](const Row* row) { return row == users[0] || row == users[1]; });
    return true;
}

}  // namespace

bool peels_away(const System& system) {
    // An equality with a last coefficient of 1 has been substituted, so no other row uses that column.
    for (const Row& row : system.equalities)
        if (*std::find_if(row.rbegin(), row.rend(), [](const Int& entry) { return bool(entry); }) != 1)
            return false;
    std::vector<const Row*> rows;
    for (const Row& row : system.inequalities)
        rows.push_back(&row);
    const std::size_t width = widest(system.inequalities);
    for (bool progress = true; progress && !rows.empty();) {
        progress = false;
        for (std::size_t column = width; column-- > 1;)
            progress |= peel(rows, column);
        Watch::spend(rows.size() * width);
    }
    return rows.empty();
}

}  // namespace barvinok
