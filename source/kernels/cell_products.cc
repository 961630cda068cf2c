// Compiled once per instruction set, under the same rule as stages.cc.

#ifdef NCFE_ARCHITECTURE
#  include <xsimd/xsimd.hpp>
#endif

#include "cell_products.h"

namespace ncfe::internal
{
  namespace
  {
    struct Lanes
    {
#ifdef NCFE_ARCHITECTURE
      using Batch = xsimd::batch<double, NCFE_ARCHITECTURE>;
      static constexpr unsigned int width = Batch::size;

      static Batch
      load(const double *const first)
      {
        return Batch::load_aligned(first);
      }

      /**
       * xsimd would convert lane by lane.
       */
      static Batch
      load(const float *const first)
      {
#  ifdef __AVX512F__
        return _mm512_cvtps_pd(_mm256_load_ps(first));
#  elif defined(__AVX__)
        return _mm256_cvtps_pd(_mm_load_ps(first));
#  else
        return Batch::load_unaligned(first);
#  endif
      }

      static void
      store(const Batch &batch, double *const first)
      {
        batch.store_aligned(first);
      }
#else
      static constexpr unsigned int width = 1;

      template <typename Stored>
      static double
      load(const Stored *const first)
      {
        return *first;
      }

      static void
      store(const double value, double *const first)
      {
        *first = value;
      }
#endif
    };



    /**
     * A block preconditioner's vector has a pressure only, and that comes last.
     */
    unsigned int
    count_leading_zeros(const unsigned int n, const double *const x)
    {
      for (unsigned int i = 0; i < n; ++i)
        {
          unsigned int n_zeros = 0;
          for (unsigned int lane = 0; lane < chunk_size; ++lane)
            n_zeros += x[i * chunk_size + lane] == 0;
          if (n_zeros < chunk_size)
            return i;
        }
      return n;
    }



    /**
     * The vectors have one row of a chunk per DoF. A matrix that @p is_large
     * is prefetched here, since the next one as a whole would flush the cache.
     */
    template <bool is_large, typename Stored>
    void
    multiply_chunk(const unsigned int n,
                   const Stored      *matrix,
                   const double *__restrict x,
                   double *__restrict y)
    {
      using L                  = Lanes;
      const unsigned int first = is_large ? count_leading_zeros(n, x) : 0;
      for (unsigned int k = 0; k < first * chunk_size; ++k)
        y[k] = 0;
      matrix += first * (first + 1) / 2 * chunk_size;
      const std::size_t lead = n * (n + 1) / 2 * chunk_size;
#pragma GCC unroll 12
      for (unsigned int i = first; i < n; ++i, matrix += i * chunk_size)
        for (unsigned int lane = 0; lane < chunk_size; lane += L::width)
          {
            const auto own = L::load(x + i * chunk_size + lane);
            auto       sum = L::load(matrix + i * chunk_size + lane) * own;
#pragma GCC unroll 12
            for (unsigned int j = 0; j < i; ++j)
              {
                const unsigned int k     = j * chunk_size + lane;
                const auto         entry = L::load(matrix + k);
                if (is_large && lane % (64 / sizeof(Stored)) == 0)
                  __builtin_prefetch(matrix + k + lead, 0, 2);
                sum += entry * L::load(x + k);
                L::store(L::load(y + k) + entry * own, y + k);
              }
            L::store(sum, y + i * chunk_size + lane);
          }
    }



    /**
     * The same for the listed entries, which are read less often.
     */
    template <typename Stored>
    void
    multiply_listed(const ProductJob   &job,
                    const Stored *const matrix,
                    const double *__restrict x,
                    double *__restrict y)
    {
      using L                        = Lanes;
      constexpr unsigned int per_row = chunk_size / L::width;
      const unsigned int     n       = job.dofs_per_cell,
                         first       = count_leading_zeros(n, x);
      const std::size_t lead         = n * (n + 1) / 2 * chunk_size;
      for (unsigned int k = 0; k < first * chunk_size; ++k)
        y[k] = 0;
      for (unsigned int i = first; i < n; ++i)
        {
          const ListedEntry *const last =
            job.entries + job.row_starts[i + 1] - 1;
          decltype(L::load(x)) own[per_row], sums[per_row];
          for (unsigned int b = 0; b < per_row; ++b)
            {
              own[b]  = L::load(x + i * chunk_size + b * L::width);
              sums[b] = own[b] * L::load(matrix + last->place * chunk_size +
                                         b * L::width);
            }
          for (const ListedEntry *entry = job.entries + job.row_starts[i];;
               ++entry)
            {
              const Stored *const row = matrix + entry->place * chunk_size;
              for (unsigned int k = 0; k < chunk_size; k += 64 / sizeof(Stored))
                __builtin_prefetch(row + k + lead, 0, 2);
              if (entry == last)
                break;
              for (unsigned int b = 0; b < per_row; ++b)
                {
                  const unsigned int k =
                    entry->column * chunk_size + b * L::width;
                  const auto value = L::load(row + b * L::width);
                  sums[b] += value * L::load(x + k);
                  L::store(L::load(y + k) + value * own[b], y + k);
                }
            }
          for (unsigned int b = 0; b < per_row; ++b)
            L::store(sums[b], y + i * chunk_size + b * L::width);
        }
    }



    /**
     * A @p fixed_size of zero stands for any. The job comes by value, since a
     * write to the result could otherwise change it.
     */
    template <unsigned int fixed_size, typename Stored>
    [[gnu::flatten, gnu::noinline]] void
    multiply_chunks(const ProductJob    job,
                    const Stored *const matrices,
                    const std::size_t   begin,
                    const std::size_t   end)
    {
      const unsigned int n = fixed_size > 0 ? fixed_size : job.dofs_per_cell;
      const std::size_t  stride = n * (n + 1) / 2 * chunk_size;
      auto *const        x      = static_cast<double *>(
        __builtin_alloca_with_align(2 * n * chunk_size * sizeof(double), 512));
      double *const y                 = x + n * chunk_size;
      const auto    multiply_gathered = [&](const Stored *const matrix) {
        if (fixed_size == 0 && job.entries)
          multiply_listed(job, matrix, x, y);
        else
          multiply_chunk<fixed_size == 0>(n, matrix, x, y);
      };

      for (std::size_t chunk = begin; chunk < end; ++chunk)
        {
          const Stored *const       matrix = matrices + chunk * stride;
          const unsigned int *const slots  = job.slots + chunk * chunk_size * n;
          if (job.is_plain[chunk])
            {
              // The hardware does not read far enough ahead, across pages.
              constexpr unsigned int per_line = 64 / sizeof(Stored);
              const unsigned int     lines_per_cell =
                fixed_size == 0 ?
                      0 :
                      (stride / per_line + chunk_size - 1) / chunk_size;
              const Stored *later = matrix + (n < 8 ? 4 : 1) * stride;
#pragma GCC unroll 2
              for (unsigned int lane = 0; lane < chunk_size; ++lane)
                {
                  for (unsigned int k = 0; k < lines_per_cell; ++k)
                    __builtin_prefetch(later + k * per_line);
                  later += lines_per_cell * per_line;
                  __builtin_prefetch(slots + (lane + 4 * chunk_size) * n);
#pragma GCC unroll 12
                  for (unsigned int i = 0; i < n; ++i)
                    x[i * chunk_size + lane] = job.source[slots[lane * n + i]];
                }
              multiply_gathered(matrix);
#pragma GCC unroll 2
              for (unsigned int lane = 0; lane < chunk_size; ++lane)
#pragma GCC unroll 12
                for (unsigned int i = 0; i < n; ++i)
                  job.result[slots[lane * n + i]] +=
                    job.factor * y[i * chunk_size + lane];
              continue;
            }

          const std::size_t n_left = job.n_cells - chunk * chunk_size;
#pragma GCC unroll 1
          for (unsigned int lane = 0; lane < chunk_size; ++lane)
            for (unsigned int i = 0; i < n; ++i)
              {
                const unsigned int slot =
                  lane < n_left ? slots[lane * n + i] : 0;
                x[i * chunk_size + lane] =
                  lane >= n_left ? 0 :
                  slot < job.n_entries ?
                                   job.source[slot] :
                                   job.combined_source[slot - job.n_entries];
              }
          multiply_gathered(matrix);
          const unsigned int n_lanes =
            n_left < chunk_size ? n_left : chunk_size;
#pragma GCC unroll 1
          for (unsigned int lane = 0; lane < n_lanes; ++lane)
            for (unsigned int i = 0; i < n; ++i)
              if (const unsigned int slot = slots[lane * n + i];
                  slot < job.n_entries)
                job.result[slot] += job.factor * y[i * chunk_size + lane];
              else
                job.combined_result[slot - job.n_entries] =
                  job.factor * y[i * chunk_size + lane];
        }
    }



    template <typename Stored>
    void
    multiply(const ProductJob   &job,
             const Stored *const matrices,
             const std::size_t   begin,
             const std::size_t   end)
    {
      const unsigned int n = job.dofs_per_cell;
      n == 4  ? multiply_chunks<4>(job, matrices, begin, end) :
      n == 5  ? multiply_chunks<5>(job, matrices, begin, end) :
      n == 6  ? multiply_chunks<6>(job, matrices, begin, end) :
      n == 7  ? multiply_chunks<7>(job, matrices, begin, end) :
      n == 8  ? multiply_chunks<8>(job, matrices, begin, end) :
      n == 9  ? multiply_chunks<9>(job, matrices, begin, end) :
      n == 12 ? multiply_chunks<12>(job, matrices, begin, end) :
                multiply_chunks<0>(job, matrices, begin, end);
    }
  } // namespace



  template <>
  const CellProducts &
  compiled_products<InstructionSet::NCFE_INSTRUCTION_SET>()
  {
    static constexpr CellProducts products = {multiply<float>,
                                              multiply<double>};
    return products;
  }
} // namespace ncfe::internal
