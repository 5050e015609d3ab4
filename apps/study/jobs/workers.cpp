#include "apps/study/jobs/workers.hpp"

#include <condition_variable>
#include <cstdio>
#include <deque>
#include <mutex>
#include <numeric>
#include <thread>
#include <utility>

#include <fmt/format.h>
#include <sched.h>
#include <unistd.h>

#include "apps/study/jobs/cluster.hpp"
#include "apps/study/jobs/stop.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/version.hpp"
#include "channel/session/checksum.hpp"
#include "lib/ring/simd.hpp"

// Messages between ranks are JSON: {"threads", "cores", "machine"} once from each follower, then {"job", "study"} to
// it, and back {"job"} with "result" or "error". {"stop"} ends its jobs early, and {"quit"} lets it go.
namespace lrpcsim::app {
namespace {

using namespace std::chrono_literals;

// An exception that left a thread would end the program.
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

std::size_t usable_cores() {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores)
                                                           : std::max(1U, std::thread::hardware_concurrency());
}

struct Workers::State {
    State(std::size_t wanted, Reach reach)
        : cluster(reach == Reach::all_ranks),
          threads(cluster.size()),
          own_threads(wanted > 0           ? wanted
                      : cluster.size() > 1 ? 1
                                           : usable_cores()) {}
    ~State() {
        {
            const std::lock_guard lock(mutex);
            closing = true;
        }
        posted.notify_all();
        for (std::thread& thread : pool) thread.join();
    }

    // If the system refuses a thread, fewer do the work.
    void add_thread() {
        try {
            if (pool.size() < own_threads) pool.emplace_back([this] { work_until_closed(); });
        } catch (const std::system_error&) {
            if (pool.empty()) throw;
            own_threads = pool.size();
        }
    }

    void work_until_closed() {
        try {
            for (std::unique_lock lock(mutex);;) {
                posted.wait(lock, [this] { return closing || !jobs.empty(); });
                if (closing) return;
                const auto [work, job] = std::move(jobs.front());
                jobs.pop_front();
                lock.unlock();
                Json reply = attempt(*work, job);
                lock.lock();
                replies.push_back(std::move(reply));
                replied.notify_one();
            }
        } catch (const std::bad_alloc&) {
            // A job reports its own errors, but that takes memory too.
            std::fputs("lrpcsim: error: out of memory; use fewer --threads\n", stderr);
            std::_Exit(1);
        }
    }

    void start(const Work& work, Json job) {
        add_thread();
        const std::lock_guard lock(mutex);
        jobs.emplace_back(&work, std::move(job));
        posted.notify_one();
    }

    void check_cores(int rank, std::size_t wanted, std::size_t cores, std::size_t machine) {
        if (wanted <= cores || cores >= machine || !warnings.empty()) return;
        warnings.push_back(
            fmt::format("{} is bound to {} of {} cores, which its {} threads must share; use mpirun --bind-to none, or "
                        "srun --cpus-per-task",
                        cluster.size() > 1 ? fmt::format("rank {}", rank) : "this process", cores, machine, wanted));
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
    std::condition_variable posted, replied;
    std::deque<std::pair<const Work*, Json>> jobs;
    std::deque<Json> replies;
    bool closing = false;
    std::vector<std::thread> pool;
    std::vector<std::string> warnings;
};

Workers::Workers(std::size_t threads, Reach reach) : state_(std::make_unique<State>(threads, reach)) {
    const std::size_t machine = sysconf(_SC_NPROCESSORS_ONLN);
    if (!is_leader()) {
        state_->cluster.send(
            0, json_text({{"threads", state_->own_threads}, {"cores", usable_cores()}, {"machine", machine}}));
        return;
    }
    state_->threads[0] = state_->own_threads;
    state_->check_cores(0, state_->own_threads, usable_cores(), machine);
    while (std::count(state_->threads.begin(), state_->threads.end(), 0) > 0) {
        const auto message = state_->wait();
        if (!message) continue;
        const auto& [rank, hello] = *message;
        state_->threads[rank] = hello["threads"];
        state_->check_cores(rank, hello["threads"], hello.value("cores", machine), hello.value("machine", machine));
    }
}

const std::vector<std::string>& Workers::warnings() const {
    return state_->warnings;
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
