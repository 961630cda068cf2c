// Compiled once per instruction set. Everything is inlined into functions of
// this file alone: the linker could otherwise hand a wide copy of an inline
// function to code that runs on a narrower CPU.

#ifdef NCFE_ARCHITECTURE
#  include <xsimd/xsimd.hpp>
#endif

#include "contract.h"
#include "reconstruct.h"
#include "tabulate_brick.h"
#include "tabulate_curved.h"
#include "tabulate_hu_zhang.h"

namespace ncfe::internal
{
  namespace
  {
    struct Batch
    {
#ifdef NCFE_ARCHITECTURE
      using Number = xsimd::batch<double, NCFE_ARCHITECTURE>;
      static constexpr unsigned int width = Number::size;

      Number
      load(const ChunkRow &row) const
      {
        return Number::load_aligned(row.lane + first);
      }

      void
      store(const Number &value, ChunkRow &row) const
      {
        value.store_aligned(row.lane + first);
      }
#else
      using Number                        = double;
      static constexpr unsigned int width = 1;

      double
      load(const ChunkRow &row) const
      {
        return row.lane[first];
      }

      void
      store(const double value, ChunkRow &row) const
      {
        row.lane[first] = value;
      }
#endif

      /**
       * Into a register. GCC would read the memory again for each use.
       */
      Number
      load_once(const ChunkRow &row) const
      {
        Number value = load(row);
#if defined(NCFE_ARCHITECTURE) && defined(__x86_64__)
        __asm__("" : "+v"(value.data));
#endif
        return value;
      }

      unsigned int first = 0;
    };

#ifdef NCFE_ARCHITECTURE
#  define NCFE_STAGE [[gnu::flatten, gnu::noinline]]
#else
#  define NCFE_STAGE
#endif

    NCFE_STAGE void
    geometry_stage(const ChunkCells &cells, const GeometryJob &job)
    {
      cells.bend   ? compute_curved_geometry<Batch>(cells, job) :
      job.dim == 2 ? compute_geometry<2, Batch>(cells, job) :
                     compute_geometry<3, Batch>(cells, job);
    }

    NCFE_STAGE void
    warp_stage(const ChunkCells &cells, const WarpJob &job)
    {
      job.dim == 2 ? correct_warp<2, Batch>(cells, job) :
                     correct_warp<3, Batch>(cells, job);
    }

    NCFE_STAGE void
    isoparametric_stage(const unsigned int n_functions,
                        const ChunkCells  &cells,
                        const ShapeJob    &job)
    {
      tabulate_isoparametric<Batch>(n_functions, cells, job);
    }

    NCFE_STAGE void
    placement_stage(const ChunkCells &cells, const PlacementJob &job)
    {
      // The other elements have the rules that do not depend on them.
      if (const auto *quartic = std::get_if<ChoSheenKernel>(job.element))
        place_points<Batch>(*quartic, cells, job);
      else
        place_points<Batch>(RotatedQ1Kernel(), cells, job);
    }

    template <typename Kernel>
    NCFE_STAGE void
    tabulate_element(const Kernel     &kernel,
                     const ChunkCells &cells,
                     const ShapeJob   &job)
    {
      tabulate<Batch>(kernel, cells, job);
    }

    template <unsigned int degree, typename Job>
    NCFE_STAGE void
    straight_stage(const HuZhangKernel &kernel,
                   const ChunkCells    &cells,
                   const Job           &job)
    {
      if constexpr (std::is_same_v<Job, ShapeJob>)
        tabulate_straight<degree, Batch>(kernel, cells, job);
      else
        integrate_straight<degree, Batch>(kernel, cells, job);
    }

    /**
     * Returns whether StraightHuZhangBasis serves the job.
     */
    template <typename Job>
    bool
    run_straight(const ChunkCells &cells, const Job &job)
    {
      const auto *const kernel = std::get_if<HuZhangKernel>(job.element);
      if (!kernel || cells.bend || fixed_degree_of(*kernel) == 0)
        return false;
      kernel->space.degree == 2 ? straight_stage<2>(*kernel, cells, job) :
                                  straight_stage<3>(*kernel, cells, job);
      return true;
    }

    NCFE_STAGE void
    shape_stage(const ChunkCells &cells, const ShapeJob &job)
    {
      if (run_straight(cells, job))
        return;
      with_kernel(*job.element, [&](const auto &kernel) {
        using Kernel = std::decay_t<decltype(kernel)>;
        if (is_piecewise<Kernel> && cells.bend)
          isoparametric_stage(Kernel::n_dofs, cells, job);
        else
          tabulate_element(kernel, cells, job);
      });
    }

    NCFE_STAGE void
    moments_stage(const ChunkCells &cells, const MomentsJob &job)
    {
      if (run_straight(cells, job))
        return;
      if (cells.bend)
        return integrate_isoparametric<Batch>(
          8 + std::holds_alternative<PiecewiseP2Kernel<true>>(*job.element),
          cells,
          job);
      with_kernel(*job.element, [&](const auto &kernel) {
        if constexpr (has_laplacian_by_moments<std::decay_t<decltype(kernel)>>)
          integrate_by_moments<Batch>(kernel, cells, job);
      });
    }

    template <auto function, typename Result, typename... Arguments>
    NCFE_STAGE Result
    inlined(Arguments... arguments)
    {
      return function(arguments...);
    }
  } // namespace



  template <>
  const Stages &
  compiled_stages<InstructionSet::NCFE_INSTRUCTION_SET>()
  {
    static constexpr Stages stages = {
      geometry_stage,
      placement_stage,
      shape_stage,
      warp_stage,
      inlined<reconstruct<Batch>>,
      moments_stage,
      inlined<combine<Batch>>,
      inlined<evaluate<Batch>>,
      inlined<contract<Batch>>,
      inlined<are_finite<Batch>>,
      compiled_products<InstructionSet::NCFE_INSTRUCTION_SET>};
    return stages;
  }
} // namespace ncfe::internal
