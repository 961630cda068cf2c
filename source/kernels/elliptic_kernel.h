#ifndef ncfe_source_kernels_elliptic_kernel_h
#define ncfe_source_kernels_elliptic_kernel_h

#include <ncfe/kernels/elliptic_chunk.h>

namespace ncfe::internal
{
  template <typename Lanes>
  MultilinearCell<2, typename Lanes::Number>
  load_cells(const EllipticChunk &chunk, const unsigned int first)
  {
    typename MultilinearCell<2, typename Lanes::Number>::Vertices vertices;
    for (unsigned int v = 0; v < 4; ++v)
      for (unsigned int i = 0; i < 2; ++i)
        vertices[v][i] = Lanes::load(chunk.vertices[2 * v + i].cell + first);
    const MultilinearCell<2, typename Lanes::Number> cell(vertices);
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
   * Integrates the cells `first` to `first + Lanes::width - 1` of a chunk.
   */
  template <typename Lanes, bool has_placed_rule, typename Form>
  void
  integrate_batch(const Form          &form,
                  const EllipticChunk &chunk,
                  const unsigned int   first)
  {
    using Number             = typename Lanes::Number;
    constexpr unsigned int n = Form::n_dofs;

    const auto read = [first](const ChunkRow &row) {
      return Lanes::load(row.cell + first);
    };
    const auto write = [first](const Number &value, ChunkRow &row) {
      Lanes::store(value, row.cell + first);
    };

    const auto cell = load_cells<Lanes>(chunk, first);
    const typename Form::template Basis<Number> basis(form, cell);


    std::array<Number, n *(n + 1) / 2> matrix;
    std::array<Number, n>              vector;
    matrix.fill(Number(0.));
    vector.fill(Number(0.));

    for (unsigned int q = 0; q < chunk.n_q_points; ++q)
      {
        std::array<Jet<2, 1, Number>, n> phi;
        Number                           JxW;
        if constexpr (has_placed_rule)
          {
            const ChunkRow *point = chunk.placed_rule->midline_points[q];
            phi                   = basis.template at_midline_point<1>(
              {{read(point[0]), read(point[1])}});
            JxW = read(chunk.placed_rule->weight);
          }
        else
          {
            const auto &xi = chunk.quadrature[q].reference_point;
            phi            = basis.template evaluate<1>(xi);
            JxW            = chunk.quadrature[q].reference_weight *
                  cell.jacobian(xi).determinant();
          }
        const auto weighted = [&](const ChunkCoefficient &coefficient,
                                  const unsigned int      component) {
          return JxW *
                 read(coefficient.rows[q * coefficient.stride + component]);
        };

        if (chunk.diffusion.rows)
          {
            const bool   is_tensor = chunk.diffusion.n_components > 1;
            const Number xx        = weighted(chunk.diffusion, 0);
            const Number yy = is_tensor ? weighted(chunk.diffusion, 1) : xx;
            for (unsigned int i = 0; i < n; ++i)
              {
                const auto &g      = phi[i].gradient;
                Number      flux_x = xx * g[0], flux_y = yy * g[1];
                if (is_tensor)
                  {
                    const Number xy = weighted(chunk.diffusion, 2);
                    flux_x += xy * g[1];
                    flux_y += xy * g[0];
                  }
                for (unsigned int j = 0; j <= i; ++j)
                  {
                    matrix[packed_index(i, j)] += flux_x * phi[j].gradient[0];
                    matrix[packed_index(i, j)] += flux_y * phi[j].gradient[1];
                  }
              }
          }

        if (chunk.reaction.rows)
          for (unsigned int i = 0; i < n; ++i)
            {
              const Number mass = weighted(chunk.reaction, 0) * phi[i].value;
              for (unsigned int j = 0; j <= i; ++j)
                matrix[packed_index(i, j)] += mass * phi[j].value;
            }

        if (chunk.load.rows)
          for (unsigned int i = 0; i < n; ++i)
            vector[i] += weighted(chunk.load, 0) * phi[i].value;
      }

    for (unsigned int k = 0; k < matrix.size(); ++k)
      write(matrix[k], chunk.matrix[k]);
    for (unsigned int i = 0; i < n; ++i)
      write(vector[i], chunk.vector[i]);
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
      for (unsigned int first = 0; first < chunk_size; first += Lanes::width)
        {
          if (!chunk.placed_rule)
            integrate_batch<Lanes, false>(*chosen, chunk, first);
          else if constexpr (has_cell_rules<
                               std::variant_alternative_t<alternative,
                                                          ClosedForm>>)
            chunk.rule_to_place ?
              place_rule_on_batch<Lanes>(*chosen, chunk, first) :
              integrate_batch<Lanes, true>(*chosen, chunk, first);
        }
    else if constexpr (alternative + 1 < std::variant_size_v<ClosedForm>)
      integrate_batches<Lanes, alternative + 1>(form, chunk);
  }
} // namespace ncfe::internal

#endif
