// Long loops report their work here, and now and then a Watch gets the chance to stop them by throwing.
// Reading the clock in every step would cost more than the step; subtracting from a thread's credit does not.
#pragma once
#include <chrono>
#include <utility>

namespace barvinok {

// In seconds, from some fixed moment.
inline double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// Watches of one thread nest: the innermost is asked, and passes the question outwards.
class Watch {
public:
    Watch() : outer_(std::exchange(state.innermost, this)) {}
    Watch(const Watch&) = delete;
    virtual ~Watch() { state.innermost = outer_; }
    virtual void check() = 0;

    // One unit of work is about one multiplication. Callers pass rough guesses, which set only how often watches look.
    static void spend(long work) {
        State& mine = state;
        if ((mine.credit -= work) > 0)
            return;
        mine.credit = WORK_BETWEEN_CHECKS;
        if (mine.innermost)
            mine.innermost->check();
    }

protected:
    void check_outer() {
        if (outer_)
            outer_->check();
    }

private:
    // Some tens of microseconds: short beside the shortest budget, and long beside a reading of the clock.
    static constexpr long WORK_BETWEEN_CHECKS = 20000;

    struct State {
        Watch* innermost;
        long credit;
    };
    static inline thread_local State state{nullptr, 0};
    Watch* outer_;
};

struct OutOfTime {};

// Throws OutOfTime once a strategy has had its share of seconds.
class Budget : public Watch {
public:
    explicit Budget(double seconds) : end_(now() + seconds) {}
    void check() override {
        check_outer();
        if (now() > end_)
            throw OutOfTime{};
    }

private:
    double end_;
};

}  // namespace barvinok
