// Stops a call into isl at a deadline or on Ctrl-C.
//
// isl looks at a flag of its context before each allocation and each pivot, and fails once isl_ctx_abort has set it
// (isl's manual, "Initialization"). islpy holds the GIL throughout a call, so no Python thread or handler can set the
// flag. Here a native thread does at the deadline, and a signal handler on SIGINT. The thread starts with the first
// deadline, and ends once it has been idle for a moment.
#pragma once
#include <cstdint>
#include <optional>

namespace barvinok {

// An isl_ctx, with the functions of the copy of isl that owns it.
class IslContext {
public:
    // The context whose quota of operations is `mark`, among those that the word at `slot` points to, directly or
    // through one more pointer. Nothing if there is none, or if the loaded `library` does not export isl's functions.
    // No address is read before the system has confirmed that it can be.
    static std::optional<IslContext> find(const char* library, std::uintptr_t slot, unsigned long mark);

    void abort() const { abort_(context_); }
    void resume() const { resume_(context_); }
    bool aborted() const { return aborted_(context_); }

private:
    void* context_ = nullptr;
    void (*abort_)(void*) = nullptr;
    void (*resume_)(void*) = nullptr;
    int (*aborted_)(void*) = nullptr;
};

// Watches one call. Precondition: the GIL is held when it is made and when it is finished.
class WatchedCall {
public:
    // Infinite `seconds` set no deadline.
    WatchedCall(const IslContext& context, double seconds);
    WatchedCall(const WatchedCall&) = delete;
    ~WatchedCall() { finish(); }

    // Leaves the context usable. True if isl was stopped: then neither its result nor its error means anything.
    bool finish();

private:
    friend class Watchdog;
    const IslContext& context_;
    double deadline_;
    bool expired_ = false;
    bool finished_ = false;
};

}  // namespace barvinok
