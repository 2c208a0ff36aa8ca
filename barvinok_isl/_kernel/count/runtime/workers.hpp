// Threads for a depth-first search. A busy worker gives a subtree away only when another is idle,
// so the queue never grows; threads start only once the search has proved long enough to need them.
#pragma once
#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace barvinok {

class Workers {
public:
    using Task = std::function<void(int worker)>;

    explicit Workers(int count) : count_(count) {}
    // Runs the task, and all that is given away meanwhile. The calling thread is worker 0.
    void run(const Task& first);
    bool has_idle_worker() const { return wanted_.load(std::memory_order_relaxed) > 0; }
    void give(Task task);

private:
    class Foreman;
    class Hand;
    void start_threads();
    void serve(int worker, const std::function<void()>& while_idle);
    void stop(std::exception_ptr failure);

    int count_, busy_ = 0;
    std::atomic<int> wanted_ = 0;
    std::atomic<bool> stopped_ = false;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<Task> queue_;
    std::vector<std::thread> threads_;
    std::exception_ptr failure_;
};

}  // namespace barvinok
