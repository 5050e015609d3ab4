#include "apps/study/cluster.hpp"

#include <algorithm>
#include <cstdlib>
#include <list>

#include "apps/text/input_error.hpp"

#ifdef LRPCSIM_WITH_MPI
#include <mpi.h>
#endif

namespace lrpcsim::app {
namespace {

// Open MPI's mpirun, MPICH's, and srun with PMI-2 or PMIx each set one of these.
bool launched_with_others() {
    for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
        if (const char* size = std::getenv(name)) return std::string_view(size) != "1";
    }
    return std::getenv("PMIX_RANK") != nullptr;
}

}  // namespace

#ifdef LRPCSIM_WITH_MPI

// MPI's default error handler ends the whole job with a message, so return values say nothing new.
struct Cluster::Outgoing {
    struct Send {
        std::string text;  // MPI reads it until the request completes
        MPI_Request request;
    };
    std::list<Send> sends;
};

Cluster::Cluster(bool join) {
    if (!join || !launched_with_others()) return;
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    if (provided < MPI_THREAD_FUNNELED) {
        MPI_Finalize();
        throw std::runtime_error(
            "this MPI library allows no threads in a rank; use one that supports MPI_THREAD_FUNNELED");
    }
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    outgoing_ = std::make_unique<Outgoing>();
}

Cluster::~Cluster() {
    if (!outgoing_) return;
    for (Outgoing::Send& send : outgoing_->sends) MPI_Wait(&send.request, MPI_STATUS_IGNORE);
    MPI_Finalize();
}

void Cluster::send(int receiver, std::string text) {
    Outgoing::Send& send = outgoing_->sends.emplace_back(Outgoing::Send{std::move(text), MPI_REQUEST_NULL});
    MPI_Isend(send.text.data(), static_cast<int>(send.text.size()), MPI_BYTE, receiver, 0, MPI_COMM_WORLD,
              &send.request);
}

// A blocking receive would spin on a core that the workers need.
std::optional<Cluster::Message> Cluster::poll() {
    if (!outgoing_) return {};
    outgoing_->sends.remove_if([](Outgoing::Send& send) {
        int complete = 0;
        MPI_Test(&send.request, &complete, MPI_STATUS_IGNORE);
        return complete != 0;
    });
    int waiting = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &waiting, &status);
    if (waiting == 0) return {};
    int bytes = 0;
    MPI_Get_count(&status, MPI_BYTE, &bytes);
    Message message{status.MPI_SOURCE, std::string(bytes, '\0')};
    MPI_Recv(message.text.data(), bytes, MPI_BYTE, message.sender, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return message;
}

#else

struct Cluster::Outgoing {};

Cluster::Cluster(bool join) {
    if (join && launched_with_others())
        throw InputError("this lrpcsim was built without MPI; build it with MPI, or run it without a launcher");
}

Cluster::~Cluster() = default;

void Cluster::send(int /*receiver*/, std::string /*text*/) {  // NOLINT(performance-unnecessary-value-param)
    throw std::logic_error("there is no other rank");
}

std::optional<Cluster::Message> Cluster::poll() {
    return {};
}

#endif

}  // namespace lrpcsim::app
