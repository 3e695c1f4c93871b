#include <vms/linear_algebra/sliced_matrix.h>

#include <cstring>

namespace vms
{
  namespace
  {
    using Slice = float __attribute__((vector_size(4 * SlicedMatrix::height)));

    Slice loaded(const float *values)
    {
      Slice slice;
      std::memcpy(&slice, values, sizeof(slice));
      return slice;
    }

    Slice gathered(const float *x, const std::array<int, SlicedMatrix::height> &columns)
    {
      const auto at = [&](const unsigned int k) { return x[columns[k]]; };
      return Slice{at(0), at(1), at(2),  at(3),  at(4),  at(5),  at(6),  at(7),
                   at(8), at(9), at(10), at(11), at(12), at(13), at(14), at(15)};
    }
  } // namespace

  SlicedMatrix::SlicedMatrix(const SparseRows<double> &rows)
  {
    for (unsigned int top = 0; top < rows.n_rows(); top += height)
    {
      for (std::size_t k = 0;; ++k)
      {
        std::array<float, height> numbers{};
        std::array<int, height> columns{};
        bool is_used = false, is_consecutive = top + height <= rows.n_rows();
        for (unsigned int i = 0; i < height && top + i < rows.n_rows(); ++i)
        {
          if (const std::size_t entry = rows.start[top + i] + k; entry < rows.start[top + i + 1])
          {
            is_used = true;
            numbers[i] = float(rows.values[entry]);
            columns[i] = int(rows.columns[entry]);
          }
          is_consecutive &= columns[i] == columns[0] + int(i);
        }
        if (!is_used)
          break;
        values.push_back(numbers);
        stripes.push_back(
          {unsigned(is_consecutive ? columns[0] : scattered_columns.size()), is_consecutive});
        if (!is_consecutive)
          scattered_columns.push_back(columns);
      }
      first_stripe.push_back(stripes.size());
    }
    values.shrink_to_fit();
    scattered_columns.shrink_to_fit();
  }

  void SlicedMatrix::vmult(float *y, const float *start, const float factor, const float *x) const
  {
    for (std::size_t slice = 0; slice + 1 < first_stripe.size(); ++slice)
    {
      Slice sum{};
      for (std::size_t k = first_stripe[slice]; k < first_stripe[slice + 1]; ++k)
        sum += loaded(values[k].data()) * (stripes[k].is_consecutive ?
                                             loaded(x + stripes[k].first) :
                                             gathered(x, scattered_columns[stripes[k].first]));
      sum = factor * sum + (start != nullptr ? loaded(start + slice * height) : Slice{});
      std::memcpy(y + slice * height, &sum, sizeof(sum));
    }
  }

  void smoothing_step(float *x, float *step, const float kept, const float weight,
                      const float *scale, const float *residual, const std::size_t n)
  {
    for (std::size_t i = 0; i < n; ++i)
    {
      step[i] = (kept != 0 ? kept * step[i] : 0) + weight * scale[i] * residual[i];
      x[i] += step[i];
    }
  }
} // namespace vms
