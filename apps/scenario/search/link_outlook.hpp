#pragma once

#include "apps/scenario/search/setting_space.hpp"

namespace lrpcsim::app {

// What the links would do to an entry's packets, going by their error rates alone. A search starts from this.
class LinkOutlook {
  public:
    // The space must outlive the outlook. Only one thread may use it.
    explicit LinkOutlook(const SettingSpace& space) : space_(space) {}

    // A possible point with every default, and with the size that the scenario gives, if any.
    Point usual_point(std::size_t alphabet) const { return under(alphabet).usual; }
    // Whether any link or faulty node damages packets, in a way that an inner code could repair or detect.
    bool has_damage(std::size_t alphabet) const { return under(alphabet).has_damage; }
    // Whether that damage may fall on single elements, so that a shorter packet or more parity gets through more often.
    bool has_scattered_damage(std::size_t alphabet) const { return under(alphabet).has_scattered_damage; }
    // The share of the source's packets that is not lost on the way.
    double arriving_share(std::size_t alphabet) const { return under(alphabet).arriving_share; }
    // The rank of the errors that a generation of the point collects at random, if no inner code removes them.
    channel::MeanAndVariance errors(const Point& point) const;
    // The share of a sink's packets that attackers send, and the paths among which they would be dealt.
    double attacked_share(std::size_t alphabet) const { return under(alphabet).attacked_share; }
    std::size_t paths() const;
    // The packets for which some link keeps a rank error; 0 if none has a block.
    std::size_t block() const;

    // The point with the payload length, the inner parity, or both, under which the links would carry the most.
    Point with_best_payload(Point point) const;
    Point with_best_parity(Point point) const;
    Point with_best_payload_and_parity(const Point& point) const;

  private:
    struct UnderAlphabet {
        Point usual;
        std::optional<SchemeEntry> entry;  // at that point
        std::map<double, double> links;    // how many have each chance that an element is wrong
        bool has_damage = false, has_scattered_damage = false;
        double arriving_share = 1, attacked_share = 0;
    };

    const UnderAlphabet& under(std::size_t alphabet) const;
    double estimated_share(const Point& point) const;

    const SettingSpace& space_;
    mutable std::map<std::size_t, UnderAlphabet> known_;
};

}  // namespace lrpcsim::app
