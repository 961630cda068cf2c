#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/base/collective.h>
#include <ncfe/fe/components.h>

#include "coarsening.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Weights that differ by less are the same, as on two periodic sides.
     */
    constexpr double weight_tolerance = 1e-3;

    /**
     * Whether the parent is close enough to its children to stand for them.
     * Moved vertices can spoil that.
     */
    template <int dim>
    bool
    resembles_children(const CellLayout<dim> &cells, const std::size_t first)
    {
      using Shape       = MultilinearCell<dim>;
      const auto vertex = [&](const unsigned int c,
                              const unsigned int v) -> const Point<dim> & {
        return cells.tria->get_vertices()[cells.vertex_indices(first + c)[v]];
      };
      typename Shape::Vertices corners;
      for (unsigned int v = 0; v < Shape::n_vertices; ++v)
        for (unsigned int d = 0; d < dim; ++d)
          corners[v][d] = vertex(v, v)[d];
      const Shape shape(corners);
      if (!(shape.regularity() > 0))
        return false;

      // The first and the last child meet in the middle, and touch all faces.
      const auto inverse = shape.jacobian({}).inverse().entry;
      for (const unsigned int c : {0u, Shape::n_vertices - 1})
        for (unsigned int v = 0; v < Shape::n_vertices; ++v)
          {
            typename Shape::ReferencePoint xi;
            for (unsigned int d = 0; d < dim; ++d)
              xi[d] = ((c >> d) & 1) + ((v >> d) & 1) - 1.;
            auto shift = shape.point(xi);
            for (unsigned int d = 0; d < dim; ++d)
              shift[d] -= vertex(c, v)[d];
            for (unsigned int d = 0; d < dim; ++d)
              if (std::abs(Shape::dot(inverse[d], shift)) > 0.6)
                return false;
          }
      return true;
    }

    void
    share_largest(LevelVector &vector)
    {
      vector.compress(VectorOperation::max);
      vector.update_ghost_values();
    }

    /**
     * The brick's mean on a hanging face is that of the coarse side, plus a
     * *correction* from the vertices. Those of four siblings cancel, and have
     * no say in what an unknown stands for.
     */
    class Corrections
    {
    public:
      template <int dim>
      Corrections(const CellDoFs &dofs, const FiniteElement<dim> &fe)
      {
        for (const Leaf<dim> &leaf : leaves_of(fe))
          if (is_brick(*leaf.element))
            n_on_vertices = fe.n_dofs_per_vertex() << dim;
        if (n_on_vertices == 0)
          return;

        is_vertex = dofs.numbering.make_vector();
        for (std::size_t cell = 0; cell < dofs.n_cells(); ++cell)
          for (unsigned int i = 0; i < n_on_vertices; ++i)
            dofs.for_each_term(dofs.slots_of(cell)[i],
                               [this](const auto entry, double) {
                                 is_vertex.local_element(entry) = 1;
                               });
        share_largest(is_vertex);
      }

      /**
       * Whether an entry is one in a cell's DoF @p i.
       */
      bool
      contain(const unsigned int i, const unsigned int entry) const
      {
        return n_on_vertices > 0 && i >= n_on_vertices &&
               is_vertex.local_element(entry) > 0;
      }

    private:
      unsigned int n_on_vertices = 0;
      LevelVector  is_vertex;
    };

    template <int dim>
    bool
    starts_family(const Level<dim>  &fine,
                  const Corrections &corrections,
                  const std::size_t  first)
    {
      constexpr unsigned int n_children = 1 << dim;
      if (!fine.cells->starts_family(first))
        return false;

      // One mean ties much finer neighbors too loosely.
      const unsigned int *const slots = fine.dofs->slots_of(first);
      const unsigned int        n     = fine.dofs->dofs_per_cell;
      for (unsigned int k = 0; k < n_children * n; ++k)
        if (fine.dofs->n_terms(slots[k]) > n_children / 2)
          {
            unsigned int n_means = 0;
            fine.dofs->for_each_term(slots[k], [&](const auto entry, double) {
              n_means += !corrections.contain(k % n, entry);
            });
            if (n_means > n_children / 2)
              return false;
          }
      return resembles_children<dim>(*fine.cells, first);
    }

    /**
     * Each DoF of the coarse cells as a combination of the fine unknowns.
     */
    template <int dim>
    class CoarseFunctionals
    {
    public:
      using Terms = ArrayView<const std::pair<unsigned int, double>>;

      CoarseFunctionals(const Level<dim>         &fine,
                        const Level<dim>         &coarse,
                        const FiniteElement<dim> &fe,
                        const Corrections        &corrections)
        : fine(fine)
        , corrections(corrections)
        , fe(fe)
      {
        const std::size_t n_functionals =
          coarse.cells->size() * fe.n_dofs_per_cell();
        terms.reserve(n_functionals << (dim - 1));
        starts.reserve(n_functionals + 1);
        ends_of_main_terms.reserve(n_functionals);
        std::size_t first = 0;
        for (const bool is_parent : coarse.is_parent)
          {
            for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
              {
                is_parent ? add_of_parent(first, i) : add(first, i, 1);
                ends_of_main_terms.push_back(terms.size());
                if (!is_parent)
                  add(first, i, 1, true);
                starts.push_back(terms.size());
              }
            first += is_parent ? 1 << dim : 1;
          }
      }

      template <typename Work>
      void
      for_each(const bool with_corrections, const Work &work) const
      {
        for (std::size_t k = 0; k + 1 < starts.size(); ++k)
          work(
            Terms(terms.data() + starts[k],
                  (with_corrections ? starts[k + 1] : ends_of_main_terms[k]) -
                    starts[k]));
      }

    private:
      void
      add(const std::size_t  cell,
          const unsigned int i,
          const double       share,
          const bool         of_corrections = false)
      {
        fine.dofs->for_each_term(
          fine.dofs->slots_of(cell)[i],
          [&](const unsigned int entry, const double weight) {
            if (corrections.contain(i, entry) != of_corrections)
              return;
            for (std::size_t k = starts.back(); k < terms.size(); ++k)
              if (terms[k].first == entry)
                {
                  terms[k].second += share * weight;
                  return;
                }
            terms.emplace_back(entry, share * weight);
          });
      }

      /**
       * For a warped face, that of its projection.
       */
      double
      measure_of_face(const std::size_t cell, const unsigned int f) const
      {
        const auto corner = [&, &points = fine.cells->tria->get_vertices()](
                              const unsigned int k) -> const Point<dim> & {
          // Insert the face's side among the bits of its vertex k.
          const unsigned int below = (1u << (f / 2)) - 1;
          return points[fine.cells->vertex_indices(
            cell)[(k & below) | (f % 2) << (f / 2) | (k & ~below) << 1]];
        };
        if constexpr (dim == 2)
          return corner(0).distance(corner(1));
        else
          return cross_product_3d(corner(3) - corner(0), corner(2) - corner(1))
                   .norm() /
                 2;
      }

      void
      add_of_parent(const std::size_t first, const unsigned int i)
      {
        const unsigned int n_on_vertices = fe.n_dofs_per_vertex() << dim,
                           per_face = fe.template n_dofs_per_object<dim - 1>();
        if (i < n_on_vertices)
          return add(first + i / fe.n_dofs_per_vertex(), i, 1);

        // An interior DoF only borrows a name from the first child.
        const unsigned int f = (i - n_on_vertices) / per_face;
        if (f >= 2 * dim)
          return add(first, i, 1);

        double measure  = 0;
        bool   is_fixed = false;
        for (unsigned int c = 0; c < 1 << dim; ++c)
          if (((c >> (f / 2)) & 1) == f % 2)
            {
              const double part = fe.n_dofs_per_vertex() > 0 && dim == 3 ?
                                    1 :
                                    measure_of_face(first + c, f);
              measure += part;
              is_fixed |=
                fine.dofs->n_terms(fine.dofs->slots_of(first + c)[i]) == 0;
              add(first + c, i, part);
            }
        if (is_fixed)
          terms.resize(starts.back());
        for (std::size_t k = starts.back(); k < terms.size(); ++k)
          terms[k].second /= measure;
      }

      const Level<dim>                   &fine;
      const Corrections                  &corrections;
      const FiniteElement<dim>           &fe;
      CellDoFs::Combination<unsigned int> terms;
      std::vector<std::size_t>            starts = {0}, ends_of_main_terms;
    };

    /**
     * Where the two sides of a face differ, the finer one has the unknowns. Its
     * functionals are those that weigh a fine unknown most. Each is named after
     * its first fine unknown, whose owner numbers it.
     */
    template <int dim>
    std::unique_ptr<CellDoFs>
    number_unknowns(const CoarseFunctionals<dim> &functionals,
                    const std::size_t             n_cells,
                    const CellDoFs               &fine,
                    const MPI_Comm               &communicator)
    {
      LevelVector largest = fine.numbering.make_vector(), names = largest;
      functionals.for_each(false, [&](const auto &terms) {
        for (const auto &[entry, weight] : terms)
          largest.local_element(entry) =
            std::max(largest.local_element(entry), std::abs(weight));
      });
      share_largest(largest);

      functionals.for_each(false, [&](const auto &terms) {
        const auto first =
          std::min_element(terms.begin(),
                           terms.end(),
                           [&](const auto &a, const auto &b) {
                             return fine.numbering.vector_index(a.first) <
                                    fine.numbering.vector_index(b.first);
                           });
        if (first != terms.end() &&
            std::abs(first->second) >=
              (1 - weight_tolerance) * largest.local_element(first->first))
          names.local_element(first->first) = 1;
      });
      names.compress(VectorOperation::max);

      const IndexSet owned = Utilities::MPI::create_ascending_partitioning(
        communicator,
        std::count(names.begin(),
                   names.end(),
                   1.))[Utilities::MPI::this_mpi_process(communicator)];
      double next = owned.is_empty() ? 0 : *owned.begin();
      for (double &name : names)
        name = name == 1 ? next++ : -1;
      names.update_ghost_values();

      CellDoFs::Builder                              builder;
      CellDoFs::Combination<types::global_dof_index> combination;
      builder.reserve(n_cells * fine.dofs_per_cell);
      functionals.for_each(true, [&](const auto &terms) {
        combination.clear();
        for (const auto &[entry, weight] : terms)
          if (const double name = names.local_element(entry); name >= 0)
            {
              const double share = weight / largest.local_element(entry);
              combination.emplace_back(name,
                                       std::abs(share) >= 1 - weight_tolerance ?
                                         std::round(share) :
                                         share);
            }
        builder.add(combination);
      });
      return std::make_unique<CellDoFs>(
        builder, n_cells, fine.dofs_per_cell, owned, communicator);
    }
  } // namespace



  template <int dim>
  bool
  has_mesh_levels(const FiniteElement<dim> &fe)
  {
    for (const Leaf<dim> &leaf : leaves_of(fe))
      if (!is_nonconforming(*leaf.element) || is_frame(*leaf.element) ||
          has_pieces(*leaf.element) ||
          leaf.element->template n_dofs_per_object<dim - 1>() != 1 ||
          coupling_of(*leaf.element) != Coupling::mortar)
        return false;
    return true;
  }



  template <int dim>
  Level<dim>
  coarsen(const Level<dim>         &fine,
          const FiniteElement<dim> &fe,
          const MPI_Comm           &communicator)
  {
    const auto cells =
      std::make_shared<CellLayout<dim>>(*fine.cells->tria,
                                        CellLayout<dim>::Content::nothing);
    Level<dim>        coarse{cells, nullptr};
    const Corrections corrections(*fine.dofs, fe);
    for (std::size_t first = 0; first < fine.cells->size();)
      {
        const bool is_parent = starts_family(fine, corrections, first);
        coarse.is_parent.push_back(is_parent);
        const auto cell = (*fine.cells)[first];
        cells->push_back(is_parent ? cell->parent() : cell);
        first += is_parent ? 1 << dim : 1;
      }

    if (on_any_rank(cells->size() < fine.cells->size(), communicator))
      coarse.dofs =
        number_unknowns(CoarseFunctionals<dim>(fine, coarse, fe, corrections),
                        cells->size(),
                        *fine.dofs,
                        communicator);
    return coarse;
  }



  template bool
  has_mesh_levels(const FiniteElement<2> &);
  template bool
  has_mesh_levels(const FiniteElement<3> &);
  template Level<2>
  coarsen(const Level<2> &, const FiniteElement<2> &, const MPI_Comm &);
  template Level<3>
  coarsen(const Level<3> &, const FiniteElement<3> &, const MPI_Comm &);
} // namespace ncfe::internal
