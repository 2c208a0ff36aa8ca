// Shortcuts: routes that a size, a bit length or a clock switches on, as in _support/shortcuts.py.
//
// Small random inputs seldom pass a threshold, so a fault behind one can hide from any number of them. Each shortcut
// is declared at namespace scope, beside its threshold, with what it assumes, and is asked where the route is chosen:
//
//     constexpr std::size_t FEW_ROWS = 40;  // the reason for this number
//     Shortcut shuffled_rows("rows: shuffled", "the caller does not rely on the order of the rows");
//     ...
//     if (shuffled_rows.when(rows.size() > FEW_ROWS))
//
// Threads that count share a cache line, which is slow. So nothing is counted until the cross-check or a test asks.
#pragma once
#include <atomic>

namespace barvinok {

class Shortcut {
public:
    Shortcut(const char* name, const char* assumes) : name(name), assumes(assumes), next(last_declared) {
        last_declared = this;
    }
    Shortcut(const Shortcut&) = delete;

    // `condition`, which says whether the shortcut is taken.
    bool when(bool condition) {
        if (counting.load(std::memory_order_relaxed)) [[unlikely]]
            (condition ? taken : passed_by).fetch_add(1, std::memory_order_relaxed);
        return condition;
    }

    static inline std::atomic<bool> counting = false;
    static inline Shortcut* last_declared = nullptr;  // each extension module has a list of its own

    const char* const name;
    const char* const assumes;
    Shortcut* const next;
    std::atomic<long> taken = 0;
    std::atomic<long> passed_by = 0;
};

}  // namespace barvinok
