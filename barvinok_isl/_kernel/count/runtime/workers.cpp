#include "runtime/workers.hpp"

#include <system_error>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {
constexpr double SECONDS_BEFORE_THREADS = 4e-4;
struct Stopped {};
}  // namespace

class Workers::Hand : public Watch {
public:
    explicit Hand(Workers& workers) : workers_(workers) {}
    void check() override {
        if (workers_.stopped_.load(std::memory_order_relaxed)) throw Stopped{};
    }

protected:
    Workers& workers_;
};

class Workers::Foreman : public Hand {
public:
    using Hand::Hand;
    void check() override {
        Hand::check();
        check_outer();
        if (!started_ && now() > start_) started_ = true, workers_.start_threads();
    }

private:
    double start_ = now() + SECONDS_BEFORE_THREADS;
    bool started_ = false;
};

void Workers::run(const Task& first) {
    Foreman foreman(*this);
    give(first);
    serve(0, [&] { foreman.check(); });
    for (std::thread& thread : threads_) thread.join();
    if (failure_) std::rethrow_exception(failure_);
}

void Workers::give(Task task) {
    std::lock_guard lock(mutex_);
    queue_.push_back(std::move(task));
    --wanted_;
    changed_.notify_one();
}

void Workers::start_threads() {
    try {
        for (int worker = 1; worker < count_; ++worker)
            threads_.emplace_back([this, worker] {
                Hand hand(*this);
                serve(worker, [] {});
            });
    } catch (const std::system_error&) {  // fewer threads give the same result
    }
}

void Workers::serve(int worker, const std::function<void()>& while_idle) {
    try {
        std::unique_lock lock(mutex_);
        for (++wanted_; !stopped_ && (busy_ || !queue_.empty());) {
            if (queue_.empty()) {
                if (changed_.wait_for(lock, std::chrono::milliseconds(10)) == std::cv_status::no_timeout) continue;
                lock.unlock();
                while_idle();
                lock.lock();
                continue;
            }
            Task task = std::move(queue_.back());
            queue_.pop_back();
            ++busy_;
            lock.unlock();
            task(worker);
            lock.lock();
            ++wanted_;
            if (--busy_ == 0) changed_.notify_all();
        }
    } catch (...) {
        stop(std::current_exception());
    }
}

void Workers::stop(std::exception_ptr failure) {
    std::lock_guard lock(mutex_);
    if (!failure_) failure_ = failure;
    stopped_ = true;
    changed_.notify_all();
}

}  // namespace barvinok
