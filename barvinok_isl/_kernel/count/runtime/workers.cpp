#include "runtime/workers.hpp"

#include <cassert>
#include <system_error>

#include "runtime/shortcut.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// Starting and joining threads costs about a quarter of this.
constexpr double SECONDS_BEFORE_THREADS = 4e-4;
Shortcut threaded("workers: threads started", "each task writes only to the state of the worker that runs it");

// An idle caller wakes this often, to notice a signal or a deadline.
constexpr std::chrono::milliseconds IDLE_POLL(10);

struct Stopped {};

}  // namespace

// Ends a worker's task once another's has failed.
class Workers::FailureWatch : public Watch {
public:
    explicit FailureWatch(Workers& workers) : workers_(workers) {}
    void check() override {
        if (workers_.stopped_.load(std::memory_order_relaxed))
            throw Stopped{};
    }

protected:
    Workers& workers_;
};

// The calling thread also answers to its outer watches, and starts the other threads.
class Workers::CallerWatch : public FailureWatch {
public:
    using FailureWatch::FailureWatch;
    void check() override {
        FailureWatch::check();
        check_outer();
        if (started_ || now() <= start_)
            return;
        started_ = true;
        workers_.start_threads();
    }

private:
    double start_ = now() + SECONDS_BEFORE_THREADS;
    bool started_ = false;
};

void Workers::run(const Task& first) {
    assert(count_ >= 1 && threads_.empty() && idle_ == 0);
    CallerWatch watch(*this);
    give(first);
    serve(0, [&] { watch.check(); });
    threaded.when(!threads_.empty());
    for (std::thread& thread : threads_)
        thread.join();
    if (failure_)
        std::rethrow_exception(failure_);
}

void Workers::give(Task task) {
    std::lock_guard lock(mutex_);
    queue_.push_back(std::move(task));
    --idle_;
    changed_.notify_one();
}

void Workers::start_threads() {
    try {
        for (int worker = 1; worker < count_; ++worker)
            threads_.emplace_back([this, worker] {
                FailureWatch watch(*this);
                serve(worker, [] {});
            });
    } catch (const std::system_error&) {  // fewer threads give the same result
    }
}

void Workers::serve(int worker, const std::function<void()>& while_idle) {
    try {
        std::unique_lock lock(mutex_);
        ++idle_;
        while (!stopped_ && (busy_ || !queue_.empty())) {
            if (queue_.empty()) {
                if (changed_.wait_for(lock, IDLE_POLL) == std::cv_status::no_timeout)
                    continue;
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
            ++idle_;
            if (--busy_ == 0)
                changed_.notify_all();
        }
    } catch (...) {
        stop(std::current_exception());
    }
}

void Workers::stop(std::exception_ptr failure) {
    std::lock_guard lock(mutex_);
    if (!failure_)
        failure_ = failure;
    stopped_ = true;
    changed_.notify_all();
}

}  // namespace barvinok
