#include "channel/runtime/runtime.hpp"

#include <boost/smart_ptr/make_local_shared.hpp>

namespace lrpcsim::channel {
namespace {

// The object behind a ticket.
class GroupInNetwork {
  public:
    GroupInNetwork(std::vector<GroupId>& gone, GroupId id) : gone_(gone), id_(id) {}
    GroupInNetwork(const GroupInNetwork&) = delete;
    GroupInNetwork& operator=(const GroupInNetwork&) = delete;
    ~GroupInNetwork() { gone_.push_back(id_); }

  private:
    std::vector<GroupId>& gone_;
    GroupId id_;
};

}  // namespace

Group Runtime::open_group(GroupId id) {
    return {id, 0, boost::make_local_shared<GroupInNetwork>(groups_gone_, id)};
}

void Runtime::announce(std::size_t link, Packet& packet, const Inputs& inputs, const Crossing& crossing,
                       std::string_view by_sender) {
    packet.last = {++transmissions_, link};
    const Transmission transmission{packet, inputs, crossing};
    setup_.events.publish(Sent{transmission});
    if (crossing.lost) {
        setup_.events.publish(Lost{transmission});
    } else if (!crossing.damage.empty() || !by_sender.empty()) {
        setup_.events.publish(Damaged{transmission, by_sender});
    }
}

}  // namespace lrpcsim::channel
