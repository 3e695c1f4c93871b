#include <vms/base/aligned.h>

#include <sys/mman.h>

#include <new>

namespace vms
{
  namespace
  {
    constexpr std::size_t huge_page = 2 << 20;
    constexpr std::align_val_t cache_line{64};
  } // namespace

  void *allocate_aligned(const std::size_t bytes)
  {
    if (bytes < 2 * huge_page)
      return ::operator new(bytes, cache_line);

    // A mapping of its own also goes back to the system when it is freed.
    void *memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
      throw std::bad_alloc();
    madvise(memory, bytes, MADV_HUGEPAGE);
    return memory;
  }

  void free_aligned(void *memory, const std::size_t bytes)
  {
    if (bytes < 2 * huge_page)
      ::operator delete(memory, cache_line);
    else
      munmap(memory, bytes);
  }
} // namespace vms
