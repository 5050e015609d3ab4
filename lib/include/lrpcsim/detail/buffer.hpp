#pragma once

#include <cstddef>
#include <utility>

namespace lrpcsim::detail {

// The widest SIMD vector that the kernels use. Every plane of a row is a whole number of blocks.
inline constexpr std::size_t block_bytes = 64;

constexpr std::size_t whole_blocks(std::size_t bytes) {
    return (bytes + block_bytes - 1) / block_bytes * block_bytes;
}

// Aligned, uninitialised memory with one readable block past its end. Each thread keeps the buffers that
// it frees for reuse, so a loop that makes and drops matrices stops allocating after its first round.
class Buffer {
  public:
    Buffer() = default;
    explicit Buffer(std::size_t bytes);
    Buffer(Buffer&& other) noexcept
        : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}
    Buffer& operator=(Buffer&& other) noexcept {
        std::swap(data_, other.data_);
        std::swap(size_, other.size_);
        return *this;
    }
    ~Buffer() {
        if (data_ != nullptr) release();
    }

    std::byte* data() const { return data_; }
    std::size_t size() const { return size_; }

  private:
    void release() noexcept;

    std::byte* data_ = nullptr;
    std::size_t size_ = 0;
};

}  // namespace lrpcsim::detail
