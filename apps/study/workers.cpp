#include "apps/study/workers.hpp"

#include <condition_variable>
#include <cstdio>
#include <deque>
#include <mutex>
#include <numeric>
#include <thread>
#include <utility>

#include <boost/asio/post.hpp>
#include <boost/asio/thread_pool.hpp>
#include <sched.h>

#include "apps/study/cluster.hpp"
#include "apps/study/stop.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/version.hpp"
#include "channel/session/checksum.hpp"
#include "lib/ring/simd.hpp"

// Messages between ranks are JSON: {"threads"} once from each follower, then {"job", "study"} to it, and back {"job"}
// with "result" or "error". {"stop"} ends its jobs early, and {"quit"} lets it go.
namespace lrpcsim::app {
namespace {

using namespace std::chrono_literals;

// The cores that this process may use, which a batch system may have narrowed.
std::size_t usable_cores() {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores)
                                                           : std::max(1U, std::thread::hardware_concurrency());
}

// An exception that left a handler would end the program.
Json attempt(const Workers::Work& work, const Json& job) {
    try {
        throw_if_stopped();
        return {{"job", job}, {"result", work(job)}};
    } catch (const std::exception& error) {
        const char* kind = dynamic_cast<const InputError*>(&error) != nullptr       ? "input"
                           : dynamic_cast<const Stopped*>(&error) != nullptr        ? "stopped"
                           : dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "memory"
                                                                                    : "other";
        return {{"job", job}, {"error", error.what()}, {"kind", kind}};
    }
}

// A job reports its own errors, but that takes memory too.
void work_until_stopped(boost::asio::thread_pool& pool) {
    try {
        pool.attach();
    } catch (const std::bad_alloc&) {
        std::fputs("lrpcsim: error: out of memory; use fewer --threads\n", stderr);
        std::_Exit(1);
    }
}

std::uint32_t fingerprint_of(const Json& identity) {
    return channel::crc32_of(program_version() + json_text(identity));
}

[[noreturn]] void rethrow(const Json& reply) {
    if (reply["kind"] == "input") throw InputError(reply["error"]);
    if (reply["kind"] == "stopped") throw Stopped();
    if (reply["kind"] == "memory") throw std::bad_alloc();
    throw std::runtime_error(reply["error"]);
}

}  // namespace

struct Workers::State {
    State(std::size_t wanted, Reach reach)
        : cluster(reach == Reach::all_ranks),
          threads(cluster.size()),
          own_threads(wanted > 0           ? wanted
                      : cluster.size() > 1 ? 1
                                           : usable_cores()) {}
    ~State() {
        pool.stop();
        for (std::thread& thread : attached) thread.join();
    }

    // The pool's own constructor hangs if the system refuses a thread. This way, fewer threads do the work.
    void add_thread() {
        try {
            if (attached.size() < own_threads) attached.emplace_back([this] { work_until_stopped(pool); });
        } catch (const std::system_error&) {
            if (attached.empty()) throw;
            own_threads = attached.size();
        }
    }

    void start(const Work& work, Json job) {
        add_thread();
        boost::asio::post(pool, [this, &work, job = std::move(job)] {
            Json reply = attempt(work, job);
            const std::lock_guard lock(mutex);
            replies.push_back(std::move(reply));
            replied.notify_one();
        });
    }

    // The next reply of a local thread, or message of another rank, with the rank that it comes from.
    std::optional<std::pair<int, Json>> wait() {
        if (auto message = cluster.poll()) return std::pair{message->sender, Json::parse(message->text)};
        std::unique_lock lock(mutex);
        if (!replied.wait_for(lock, cluster.size() > 1 ? 1ms : 50ms, [this] { return !replies.empty(); })) return {};
        std::pair<int, Json> reply{cluster.rank(), std::move(replies.front())};
        replies.pop_front();
        return reply;
    }

    void tell_followers(const char* word) {
        for (int rank = 1; rank < cluster.size(); ++rank) cluster.send(rank, json_text({{word, true}}));
    }

    Cluster cluster;
    std::vector<std::size_t> threads;  // of each rank
    std::size_t own_threads;
    std::chrono::steady_clock::time_point started = std::chrono::steady_clock::now();
    std::mutex mutex;
    std::condition_variable replied;
    std::deque<Json> replies;
    boost::asio::thread_pool pool{0};
    std::vector<std::thread> attached;
};

Workers::Workers(std::size_t threads, Reach reach) : state_(std::make_unique<State>(threads, reach)) {
    if (!is_leader()) {
        state_->cluster.send(0, json_text({{"threads", state_->own_threads}}));
        return;
    }
    state_->threads[0] = state_->own_threads;
    while (std::count(state_->threads.begin(), state_->threads.end(), 0) > 0) {
        if (const auto hello = state_->wait()) state_->threads[hello->first] = hello->second["threads"];
    }
}

Workers::~Workers() {
    if (is_leader()) state_->tell_followers("quit");
}

bool Workers::is_leader() const {
    return state_->cluster.rank() == 0;
}

Timing Workers::timing() const {
    return {std::chrono::duration<double>(std::chrono::steady_clock::now() - state_->started).count(),
            std::accumulate(state_->threads.begin(), state_->threads.end(), std::size_t{0}),
            std::size_t(state_->cluster.size()), detail::simd_targets().front()};
}

void Workers::serve(const std::function<Study()>& prepare) {
    const auto failing = [](const std::exception_ptr& error) -> Work {
        return [error](const Json&) -> Json { std::rethrow_exception(error); };
    };
    const Work refusal = failing(std::make_exception_ptr(
        InputError("rank " + std::to_string(state_->cluster.rank()) +
                   " has another study than rank 0; give every rank the same program, arguments and files")));
    Study study;
    try {
        study = prepare();
    } catch (const std::exception&) {
        study.work = failing(std::current_exception());
    }
    const std::uint32_t own = fingerprint_of(study.identity);
    // The leader has every reply before it says quit, so no job outlives its work.
    for (;;) {
        const auto message = state_->wait();
        if (!message) continue;
        const auto& [sender, content] = *message;
        if (sender != 0) {
            state_->cluster.send(0, json_text(content));
        } else if (content.contains("job")) {
            state_->start(study.identity.is_null() || content["study"] == own ? study.work : refusal, content["job"]);
        } else if (content.contains("stop")) {
            request_stop();
        } else {
            return;
        }
    }
}

void Workers::run(const Study& study, const Schedule& schedule) {
    State& state = *state_;
    const std::uint32_t fingerprint = fingerprint_of(study.identity);
    std::vector<std::size_t> out(state.threads.size());
    std::exception_ptr failure;
    const auto hand_out = [&] {
        // A round at a time, so that a few long jobs spread over all the ranks.
        for (bool room = true; std::exchange(room, false);) {
            for (std::size_t rank = 0; rank < out.size(); ++rank) {
                if (out[rank] >= state.threads[rank] * schedule.jobs_per_thread) continue;
                std::optional<Json> job = schedule.next();
                if (!job) return;
                rank == 0 ? state.start(study.work, std::move(*job))
                          : state.cluster.send(int(rank), json_text({{"job", *job}, {"study", fingerprint}}));
                ++out[rank];
                room = true;
            }
        }
    };
    // After a failure, work that still finishes is kept.
    const auto guarded = [&](const auto& action) {
        try {
            action();
        } catch (const std::exception&) {
            if (failure) return;
            failure = std::current_exception();
            request_stop();
            state.tell_followers("stop");
        }
    };
    for (;;) {
        guarded([&] {
            throw_if_stopped();
            hand_out();
            schedule.tick();
        });
        if (std::accumulate(out.begin(), out.end(), std::size_t{0}) == 0) break;
        const auto reply = state.wait();
        if (!reply) continue;
        --out[reply->first];
        guarded([&] {
            reply->second.contains("error") ? rethrow(reply->second)
                                            : schedule.done(reply->second["job"], reply->second["result"]);
        });
    }
    if (!failure) return;
    // Every job has ended, and the caller may still compute: what was found so far, or another study.
    withdraw_stop();
    std::rethrow_exception(failure);
}

}  // namespace lrpcsim::app
