#pragma once

#ifdef __SSE2__
#include <pmmintrin.h>
#endif

namespace vms
{
  /// While it lives, subnormal numbers count as zero. In single precision, values decay that far in
  /// quiet regions, and arithmetic on them is a hundred times slower.
  class FlushToZero
  {
#ifdef __SSE2__
  public:
    FlushToZero()
    {
      _mm_setcsr(before | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    }
    ~FlushToZero()
    {
      _mm_setcsr(before);
    }

  private:
    unsigned int before = _mm_getcsr();
#endif
  };
} // namespace vms
