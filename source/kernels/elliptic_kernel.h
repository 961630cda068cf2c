#ifndef ncfe_source_kernels_elliptic_kernel_h
#define ncfe_source_kernels_elliptic_kernel_h

#include <ncfe/kernels/elliptic_chunk.h>
#include <ncfe/kernels/linear_gradients.h>

namespace ncfe::internal
{
  template <typename Lanes, int dim = 2>
  MultilinearCell<dim, typename Lanes::Number>
  load_cells(const EllipticChunk &chunk, const unsigned int first)
  {
    typename MultilinearCell<dim, typename Lanes::Number>::Vertices vertices;
    for (unsigned int v = 0; v < vertices.size(); ++v)
      for (unsigned int i = 0; i < dim; ++i)
        vertices[v][i] = Lanes::load(chunk.vertices[dim * v + i].cell + first);
    const MultilinearCell<dim, typename Lanes::Number> cell(vertices);
    Lanes::store(cell.regularity(), chunk.regularity->cell + first);
    return cell;
  }



  template <typename Lanes, typename Form>
  void
  place_rule_on_batch(const Form          &form,
                      const EllipticChunk &chunk,
                      const unsigned int   first)
  {
    const auto cell   = load_cells<Lanes>(chunk, first);
    const auto placed = place_rule(*chunk.rule_to_place, form, cell);
    ChunkRule &rule   = *chunk.placed_rule;
    Lanes::store(placed.weight, rule.weight.cell + first);
    Lanes::store(placed.fault, rule.fault.cell + first);
    for (unsigned int q = 0; q < CellRule::max_points; ++q)
      for (unsigned int i = 0; i < 2; ++i)
        {
          Lanes::store(placed.points[q][i],
                       rule.midline_points[q][i].cell + first);
          Lanes::store(cell.from_midline(placed.points[q])[i],
                       rule.real_points[q][i].cell + first);
        }
  }



  /**
   * The integrals of the cells `first` to `first + Lanes::width - 1` of a
   * chunk. A @p fixed_size of zero means that it is known at run time only.
   */
  template <typename Lanes, unsigned int fixed_size>
  class BatchIntegrals
  {
  public:
    using Number = typename Lanes::Number;

    BatchIntegrals(const EllipticChunk &chunk,
                   const unsigned int   first,
                   const unsigned int   size = fixed_size)
      : chunk(chunk)
      , first(first)
      , size(size)
    {
      if constexpr (fixed_size == 0)
        sums.resize(packed_index(size, 0) + size);
      for (Number &sum : sums)
        sum = Number(0.);
    }

    Number
    read(const ChunkRow &row) const
    {
      return Lanes::load(row.cell + first);
    }

    template <int dim, int order>
    void
    add_point(const unsigned int                   q,
              const Jet<dim, order, Number> *const phi,
              const Number                        &JxW)
    {
      const unsigned int n = n_dofs();
      Number *const matrix = sums.data(), *const vector =
                                            matrix + packed_index(n, 0);
      const auto weighted = [&](const ChunkCoefficient &coefficient,
                                const unsigned int      component) {
        return JxW * read(coefficient.rows[q * coefficient.stride + component]);
      };

      if constexpr (order == 2)
        {
          if (chunk.rigidity.rows)
            add_bending(phi, weighted(chunk.rigidity, 0));
        }
      else if constexpr (order == 0)
        {}
      else if (chunk.diffusion.rows)
        {
          // Read first, since a write to the sums could change the chunk.
          const bool is_tensor = chunk.diffusion.n_components > 1;
          std::array<std::array<Number, dim>, dim> kappa;
          for (int d = 0; d < dim; ++d)
            {
              kappa[d][d] = weighted(chunk.diffusion, is_tensor ? d : 0);
              for (int e = 0; e < d; ++e)
                kappa[d][e] = kappa[e][d] =
                  is_tensor ? weighted(chunk.diffusion, dim + d + e - 1) :
                              Number(0.);
            }
          add_diffusion<dim>(phi, kappa);
        }

      if (chunk.reaction.rows)
        for (unsigned int i = 0; i < n; ++i)
          {
            const Number  mass = weighted(chunk.reaction, 0) * phi[i].value;
            Number *const row  = matrix + packed_index(i, 0);
            for (unsigned int j = 0; j <= i; ++j)
              row[j] += mass * phi[j].value;
          }

      if (chunk.load.rows)
        for (unsigned int i = 0; i < n; ++i)
          vector[i] += weighted(chunk.load, 0) * phi[i].value;
    }

    /**
     * For a scalar diffusion. It comes before all other terms.
     */
    template <int dim, typename Coefficients>
    void
    set_laplacian(const MidlineFrame<dim, Number> &frame,
                  const Coefficients              &coefficients)
    {
      Moments<dim, Number> moments(frame);
      for (unsigned int q = 0; q < chunk.n_q_points; ++q)
        moments.add(chunk.quadrature[q].reference_point<dim>(),
                    chunk.quadrature[q].reference_weight *
                      read(chunk.diffusion.rows[q * chunk.diffusion.stride]));
      moments.write_laplacian(coefficients, sums.data());
    }

    void
    write() const
    {
      const unsigned int n_entries = packed_index(n_dofs(), 0);
      for (unsigned int k = 0; k < n_entries; ++k)
        Lanes::store(sums[k], chunk.matrix[k].cell + first);
      for (unsigned int i = 0; i < n_dofs(); ++i)
        Lanes::store(sums[n_entries + i], chunk.vector[i].cell + first);
    }

    void
    change_basis(HuZhangBasis<Number> &basis)
    {
      basis.change_basis(sums.data(), &sums[packed_index(n_dofs(), 0)]);
    }

  private:
    template <int dim>
    void
    add_diffusion(const Jet<dim, 1, Number> *const                phi,
                  const std::array<std::array<Number, dim>, dim> &kappa)
    {
      const unsigned int n     = n_dofs();
      Number            *entry = sums.data();
#pragma GCC unroll 9
      for (unsigned int i = 0; i < n; ++i)
        {
          std::array<Number, dim> flux;
          for (int d = 0; d < dim; ++d)
            flux[d] =
              MultilinearCell<dim, Number>::dot(kappa[d], phi[i].gradient);
#pragma GCC unroll 9
          for (unsigned int j = 0; j <= i; ++j, ++entry)
            {
              Number sum = *entry;
              for (int d = 0; d < dim; ++d)
                sum += flux[d] * phi[j].gradient[d];
              *entry = sum;
            }
        }
    }

    void
    add_bending(const Jet<2, 2, Number> *const phi, const Number &weight)
    {
      const double nu = chunk.poisson_ratio;
      for (unsigned int i = 0; i < n_dofs(); ++i)
        {
          const auto  &H    = phi[i].hessian;
          const Number xx   = weight * (H[0][0] + nu * H[1][1]),
                       yy   = weight * (H[1][1] + nu * H[0][0]),
                       xy   = weight * (2. * (1. - nu)) * H[0][1];
          Number *const row = sums.data() + packed_index(i, 0);
          for (unsigned int j = 0; j <= i; ++j)
            row[j] = row[j] + xx * phi[j].hessian[0][0] +
                     yy * phi[j].hessian[1][1] + xy * phi[j].hessian[0][1];
        }
    }

    unsigned int
    n_dofs() const
    {
      return fixed_size > 0 ? fixed_size : size;
    }

    const EllipticChunk &chunk;
    const unsigned int   first, size;
    /// The matrix, then the vector.
    std::conditional_t<
      fixed_size == 0,
      std::vector<Number>,
      std::array<Number, packed_index(fixed_size, 0) + fixed_size>>
      sums;
  };



  template <typename Lanes, bool has_placed_rule, typename Form>
  void
  integrate_batch(const Form          &form,
                  const EllipticChunk &chunk,
                  const unsigned int   first)
  {
    using Number       = typename Lanes::Number;
    constexpr int dim  = dimension_of<Form>;
    const auto    cell = load_cells<Lanes, dim>(chunk, first);
    const typename Form::template Basis<Number> basis(form, cell);
    if constexpr (dim == 3)
      Lanes::store(basis.condition, chunk.condition->cell + first);

    BatchIntegrals<Lanes, Form::n_dofs> integrals(chunk, first);
    for (unsigned int q = 0; q < chunk.n_q_points; ++q)
      if constexpr (has_placed_rule)
        {
          const ChunkRow *point = chunk.placed_rule->midline_points[q];
          integrals.add_point(q,
                              basis
                                .template at_midline_point<1>(
                                  {{integrals.read(point[0]),
                                    integrals.read(point[1])}})
                                .data(),
                              integrals.read(chunk.placed_rule->weight));
        }
      else if constexpr (is_piecewise<Form>)
        {
          // The triangles of the reference square have unit area.
          const QuadraturePoint &point = chunk.quadrature[q];
          const TrianglePoint    place =
            locate_in_square(point.reference_point<2>());
          Number area = basis.cell.triangle_area(place.triangle);
          if (point.counts_on_both_sides)
            area += basis.cell.triangle_area(place.triangle +
                                             (place.lambda[0] > 0 ? 3 : 1));
          integrals.add_point(q,
                              basis.template at<1>(place).data(),
                              point.reference_weight * area);
        }
      else
        {
          const auto   xi     = chunk.quadrature[q].reference_point<dim>();
          const double weight = chunk.quadrature[q].reference_weight;
          integrals.add_point(
            q,
            basis.template evaluate<(is_plate_form<Form> ? 2 : 1)>(xi).data(),
            weight * cell.jacobian(xi).determinant());
        }
    integrals.write();
  }



  template <typename Lanes, typename Form>
  void
  integrate_by_moments(const Form          &form,
                       const EllipticChunk &chunk,
                       const unsigned int   first)
  {
    using Number                         = typename Lanes::Number;
    constexpr int                   dim  = dimension_of<Form>;
    const auto                      cell = load_cells<Lanes, dim>(chunk, first);
    const MidlineFrame<dim, Number> frame(cell);

    BatchIntegrals<Lanes, Form::n_dofs> integrals(chunk, first);
    const auto add_other_terms = [&](const auto &basis) {
      for (unsigned int q = 0; q < chunk.n_q_points; ++q)
        {
          const auto xi = chunk.quadrature[q].reference_point<dim>();
          integrals.add_point(q,
                              basis.template evaluate<0>(xi).data(),
                              chunk.quadrature[q].reference_weight *
                                frame.determinant() *
                                frame.relative_jacobian(xi));
        }
    };
    const bool has_other_terms = chunk.reaction.rows || chunk.load.rows;

    using Basis = typename Form::template Basis<Number>;
    if constexpr (dim == 2)
      {
        integrals.set_laplacian(frame, rotated_q1_coefficients(frame));
        if (has_other_terms)
          add_other_terms(Basis(form, cell));
      }
    else
      {
        const Basis basis(form, cell);
        Lanes::store(basis.condition, chunk.condition->cell + first);
        integrals.set_laplacian(frame, basis.coefficients);
        if (has_other_terms)
          add_other_terms(basis);
      }
    integrals.write();
  }



  template <typename Lanes, typename Form>
  void
  integrate_form(const Form &form, const EllipticChunk &chunk)
  {
    if constexpr (has_linear_gradients<Form>)
      if (!chunk.placed_rule && chunk.diffusion.rows &&
          chunk.diffusion.n_components == 1)
        {
          for (unsigned int first = 0; first < chunk_size;
               first += Lanes::width)
            integrate_by_moments<Lanes>(form, chunk, first);
          return;
        }

    for (unsigned int first = 0; first < chunk_size; first += Lanes::width)
      if (!chunk.placed_rule)
        integrate_batch<Lanes, false>(form, chunk, first);
      else if constexpr (has_cell_rules<Form>)
        chunk.rule_to_place ? place_rule_on_batch<Lanes>(form, chunk, first) :
                              integrate_batch<Lanes, true>(form, chunk, first);
  }



  template <typename Lanes>
  void
  integrate_form(const HuZhangForm &form, const EllipticChunk &chunk)
  {
    // Changing the basis once per cell is cheaper than at each point, but
    // squares the span's condition number, which grows with the degree.
    const bool is_low_degree = form.space.degree <= 4;

    HuZhangBasis<typename Lanes::Number> basis(form);
    for (unsigned int first = 0; first < chunk_size; first += Lanes::width)
      {
        const auto cell = load_cells<Lanes>(chunk, first);
        Lanes::store(basis.reinit(cell), chunk.condition->cell + first);

        BatchIntegrals<Lanes, 0> integrals(chunk, first, basis.size());
        for (unsigned int q = 0; q < chunk.n_q_points; ++q)
          {
            const auto   xi     = chunk.quadrature[q].reference_point<2>();
            const double weight = chunk.quadrature[q].reference_weight;
            integrals.add_point(q,
                                is_low_degree ?
                                  basis.template evaluate_span<1>(xi) :
                                  basis.template evaluate<1>(xi),
                                weight * cell.jacobian(xi).determinant());
          }
        if (is_low_degree)
          integrals.change_basis(basis);
        integrals.write();
      }
  }



  /**
   * std::visit would call through a table of shared inline functions, so the
   * alternatives are tried in turn.
   */
  template <typename Lanes, std::size_t alternative = 0>
  void
  integrate_batches(const ClosedForm &form, const EllipticChunk &chunk)
  {
    if (const auto *chosen = std::get_if<alternative>(&form))
      integrate_form<Lanes>(*chosen, chunk);
    else if constexpr (alternative + 1 < std::variant_size_v<ClosedForm>)
      integrate_batches<Lanes, alternative + 1>(form, chunk);
  }
} // namespace ncfe::internal

#endif
