#pragma once

#include <cstddef>
#include <vector>

namespace vms
{
  /// Memory on a cache line's boundary. Large arrays get huge pages, which stream half as fast
  /// again.
  void *allocate_aligned(std::size_t bytes);
  void free_aligned(void *memory, std::size_t bytes);

  template <typename T>
  struct AlignedAllocator
  {
    using value_type = T;

    AlignedAllocator() = default;
    template <typename Other>
    AlignedAllocator(const AlignedAllocator<Other> & /*other*/)
    {
    }

    T *allocate(const std::size_t n) { return static_cast<T *>(allocate_aligned(n * sizeof(T))); }
    void deallocate(T *memory, const std::size_t n) { free_aligned(memory, n * sizeof(T)); }

    bool operator==(const AlignedAllocator & /*other*/) const { return true; }
    bool operator!=(const AlignedAllocator & /*other*/) const { return false; }
  };

  template <typename T>
  using Aligned = std::vector<T, AlignedAllocator<T>>;

  /// Asks for the cache lines of an object that will be read soon. It need not exist.
  template <typename T>
  void prefetch(const T *object)
  {
    for (std::size_t offset = 0; offset < sizeof(T); offset += 64)
      __builtin_prefetch(reinterpret_cast<const char *>(object) + offset);
  }
} // namespace vms
