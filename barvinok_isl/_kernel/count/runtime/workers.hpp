// Threads for a depth-first search. A busy worker gives a subtree away only when another is idle,
// so the queue never grows; threads start only once the search has proved long enough to need them.
//
//     void search(Node node, int worker) {
//         for (Node child : children(node))
//             if (workers.has_idle_worker())
//                 workers.give([=](int other) { search(child, other); });
//             else
//                 search(child, worker);
//     }
//
// Tasks must call Watch::spend: that is where threads start, and where a failure in one stops the others.
#pragma once
#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace barvinok {

// What different workers write should lie this many bytes apart: processors fetch cache lines in pairs.
constexpr std::size_t WORKER_SPACING = 128;

class Workers {
public:
    using Task = std::function<void(int worker)>;

    explicit Workers(int count) : count_(count) {}
    // Runs the task, and all that is given away meanwhile, and rethrows the first exception of any of them.
    // The calling thread is worker 0. Call this once.
    void run(const Task& first);
    bool has_idle_worker() const { return idle_.load(std::memory_order_relaxed) > 0; }
    void give(Task task);

private:
    class FailureWatch;
    class CallerWatch;
    void start_threads();
    void serve(int worker, const std::function<void()>& while_idle);
    void stop(std::exception_ptr failure);

    int count_;
    int busy_ = 0;
    std::atomic<int> idle_ = 0;  // workers without a task, less the tasks that wait
    std::atomic<bool> stopped_ = false;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<Task> queue_;
    std::vector<std::thread> threads_;
    std::exception_ptr failure_;
};

}  // namespace barvinok
