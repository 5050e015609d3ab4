#include "lrpcsim/detail/buffer.hpp"

#include <array>
#include <bit>
#include <cstring>
#include <new>

namespace lrpcsim::detail {
namespace {

constexpr std::align_val_t alignment{block_bytes};
constexpr std::size_t largest_kept = std::size_t{4} << 20;
#ifdef LRPCSIM_SANITIZED
constexpr std::size_t kept_per_thread = 0;  // reuse would hide a use after free
#else
constexpr std::size_t kept_per_thread = std::size_t{32} << 20;
#endif

// Sizes come in four steps an octave, so rounding up wastes at most a quarter.
struct SizeClass {
    std::size_t index;
    std::size_t bytes;
};

SizeClass size_class(std::size_t bytes) {
    const std::size_t last = bytes == 0 ? 0 : (bytes - 1) / block_bytes;
    const std::size_t shift = last < 8 ? 0 : std::bit_width(last) - 3;
    return {4 * shift + (last >> shift), (((last >> shift) + 1) << shift) * block_bytes};
}

// Plain data, so that it is still there when a static matrix is destroyed after the thread's clean-up.
struct Pool {
    std::array<std::byte*, 64> first_free;  // a free buffer starts with the address of the next
    std::size_t room;
    bool started;
};
thread_local Pool pool;

std::byte* pop(std::byte*& first) {
    std::byte* taken = first;
    std::memcpy(&first, taken, sizeof first);
    return taken;
}

struct PoolOwner {
    PoolOwner() { pool.room = kept_per_thread; }
    ~PoolOwner() {
        pool.room = 0;
        for (auto& first : pool.first_free) {
            while (first != nullptr) ::operator delete(pop(first), alignment);
        }
    }
};

}  // namespace

Buffer::Buffer(std::size_t bytes) : size_(bytes) {
    if (bytes <= largest_kept) {
        const SizeClass size = size_class(bytes);
        size_ = size.bytes;
        if (pool.first_free[size.index] != nullptr) {
            data_ = pop(pool.first_free[size.index]);
            pool.room += size_;
            return;
        }
    }
    if (!pool.started) {
        pool.started = true;
        thread_local PoolOwner owner;
    }
    data_ = static_cast<std::byte*>(::operator new(size_ + block_bytes, alignment));
}

void Buffer::release() noexcept {
    if (size_ > largest_kept || size_ > pool.room) {
        ::operator delete(data_, alignment);
        return;
    }
    std::byte*& first = pool.first_free[size_class(size_).index];
    std::memcpy(data_, &first, sizeof first);
    first = data_;
    pool.room -= size_;
}

}  // namespace lrpcsim::detail
