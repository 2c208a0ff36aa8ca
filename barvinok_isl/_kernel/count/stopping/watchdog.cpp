#include "stopping/watchdog.hpp"

#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <condition_variable>
#include <cstring>
#include <mutex>
#include <thread>
#include <vector>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// Long enough that a run of short calls shares one thread.
constexpr double IDLE_SECONDS = 0.1;
// An inner call resumes the context that it shares with an outer one, so an expired call is aborted again and again.
constexpr double REPEAT_SECONDS = 0.01;
// Several times what an isl_ctx takes.
constexpr std::size_t CONTEXT_WORDS = 512;

// The word at `address`, if it can be read. A write from a bad address merely fails.
std::optional<std::uintptr_t> word_at(std::uintptr_t address) {
    int ends[2];
    if (pipe(ends) != 0)
        return std::nullopt;
    std::uintptr_t word = 0;
    const bool written = write(ends[1], reinterpret_cast<const void*>(address), sizeof word) == sizeof word;
    const bool readable = written && read(ends[0], &word, sizeof word) == sizeof word;
    close(ends[0]);
    close(ends[1]);
    return readable ? std::optional(word) : std::nullopt;
}

// Where a context keeps the word that `getter` returns: ask it about a stand-in whose words are their own offsets.
std::size_t offset_read_by(unsigned long (*getter)(void*)) {
    std::array<unsigned long, CONTEXT_WORDS> stand_in;
    for (std::size_t i = 0; i < stand_in.size(); ++i)
        stand_in[i] = i * sizeof stand_in[i];
    return getter(stand_in.data());
}

template <class Function>
bool look_up(void* library, const char* name, Function& function) {
    function = reinterpret_cast<Function>(dlsym(library, name));
    return function != nullptr;
}

// While any call is watched, a handler of SIGINT aborts the latest, and then passes the signal on to Python's handler.
namespace interrupts {

std::vector<const IslContext*> contexts;  // guarded by the GIL
std::atomic<const IslContext*> latest = nullptr;
std::atomic<int> running_handlers = 0;
struct sigaction previous;
bool installed = false;

void handle(int number) {
    ++running_handlers;
    if (const IslContext* context = latest.load())
        context->abort();
    --running_handlers;
    previous.sa_handler(number);
}

void install() {
    sigaction(SIGINT, nullptr, &previous);
    installed = previous.sa_handler != SIG_DFL && previous.sa_handler != SIG_IGN && !(previous.sa_flags & SA_SIGINFO);
    if (!installed)
        return;
    struct sigaction ours = previous;
    ours.sa_handler = handle;
    sigaction(SIGINT, &ours, nullptr);
}

void add(const IslContext& context) {
    if (contexts.empty())
        install();
    contexts.push_back(&context);
    latest = &context;
}

void remove(const IslContext& context) {
    contexts.erase(std::ranges::find(contexts, &context));
    latest = contexts.empty() ? nullptr : contexts.back();
    while (running_handlers)
        std::this_thread::yield();  // one on another thread may still hold the old context
    if (contexts.empty() && installed)
        sigaction(SIGINT, &previous, nullptr);
}

}  // namespace interrupts
}  // namespace

class Watchdog {
public:
    // Never destroyed, as its thread may outlive main(). A forked child has no such thread, and starts afresh.
    static Watchdog& of_this_process() {
        static Watchdog* watchdog = [] {
            pthread_atfork(nullptr, nullptr, [] { watchdog = new Watchdog; });
            return new Watchdog;
        }();
        return *watchdog;
    }

    void add(WatchedCall& call) {
        std::lock_guard lock(mutex_);
        if (!running_)
            std::thread([this] { watch(); }).detach();
        running_ = true;
        recently_used_ = true;
        calls_.push_back(&call);
        if (call.deadline_ < next_look_)
            sooner_.notify_one();
    }

    void remove(WatchedCall& call) {
        std::lock_guard lock(mutex_);
        std::erase(calls_, &call);
    }

private:
    void watch() {
        std::unique_lock lock(mutex_);
        while (std::exchange(recently_used_, false) || !calls_.empty()) {
            const double time = now();
            next_look_ = time + IDLE_SECONDS;
            for (WatchedCall* call : calls_) {
                call->expired_ = call->deadline_ <= time;
                if (call->expired_)
                    call->context_.abort();
                next_look_ = std::min(next_look_, call->expired_ ? time + REPEAT_SECONDS : call->deadline_);
            }
            sooner_.wait_for(lock, std::chrono::duration<double>(next_look_ - time));
        }
        running_ = false;
    }

    std::mutex mutex_;
    std::condition_variable sooner_;
    std::vector<WatchedCall*> calls_;
    double next_look_ = 0;
    bool running_ = false;
    bool recently_used_ = false;
};

std::optional<IslContext> IslContext::find(const char* library, std::uintptr_t slot, unsigned long mark) {
    void* isl = dlopen(library, RTLD_LAZY | RTLD_NOLOAD);
    if (!isl)
        return std::nullopt;
    IslContext found;
    unsigned long (*quota)(void*) = nullptr;
    const bool exported =
        look_up(isl, "isl_ctx_abort", found.abort_) && look_up(isl, "isl_ctx_resume", found.resume_) &&
        look_up(isl, "isl_ctx_aborted", found.aborted_) && look_up(isl, "isl_ctx_get_max_operations", quota);
    dlclose(isl);
    if (!exported)
        return std::nullopt;
    const std::size_t quota_offset = offset_read_by(quota);
    const std::uintptr_t direct = word_at(slot).value_or(0);
    const std::uintptr_t indirect = word_at(direct).value_or(0);
    // A context starts with a count of references, which is no address; so of the two, the farther is tried first.
    for (std::uintptr_t candidate : {indirect, direct}) {
        found.context_ = reinterpret_cast<void*>(candidate);
        if (word_at(candidate + quota_offset) == mark)
            return found;
    }
    return std::nullopt;
}

WatchedCall::WatchedCall(const IslContext& context, double seconds) : context_(context), deadline_(now() + seconds) {
    if (std::isfinite(deadline_))
        Watchdog::of_this_process().add(*this);
    interrupts::add(context_);
}

bool WatchedCall::finish() {
    if (std::exchange(finished_, true))
        return false;
    interrupts::remove(context_);
    if (std::isfinite(deadline_))
        Watchdog::of_this_process().remove(*this);
    const bool stopped = expired_ || context_.aborted();
    context_.resume();
    return stopped;
}

}  // namespace barvinok
