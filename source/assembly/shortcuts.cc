#include "shortcuts.h"

namespace ncfe::internal
{
  namespace
  {
    unsigned int
    order_of_derivative(const unsigned int derivative)
    {
      return derivative == derivatives::value ? 0 :
             derivative < derivatives::hessian ||
                 derivative >= derivatives::flux_gradient ?
                                                1 :
                                                2;
    }



    /**
     * The weight, if a block is a Laplacian and perhaps a mass matrix.
     */
    template <int dim>
    unsigned int
    weight_of_laplacian(const typename LoweredForm<dim>::Block &block)
    {
      std::vector<unsigned int> weights;
      for (const auto &[test, trial, weight] : block.products)
        if (test != trial || test >= derivatives::hessian)
          return LoweredForm<dim>::none;
        else if (test != derivatives::value)
          weights.push_back(weight);
      return block.is_symmetric && weights.size() == dim &&
                 std::count(weights.begin(), weights.end(), weights[0]) == dim ?
               weights[0] :
               LoweredForm<dim>::none;
    }



    /**
     * With constant coefficients, every rule that is exact for such a form
     * gives the same, so the smallest may stand in.
     */
    template <int dim>
    bool
    is_quadratic(const Pass<dim> &pass)
    {
      const LoweredForm<dim> &form     = pass.form;
      constexpr unsigned int  too_high = 3;
      const auto              degree   = [&](const unsigned int t,
                              const unsigned int derivative) {
        if (t == form.none)
          return 0u;
        const FiniteElement<dim> &element = *form.tables[t].element;
        const unsigned int        order = order_of_derivative(derivative);
        if (is_one_on_each_cell(element))
          return 0u;
        if (derivative >= derivatives::reconstruction)
          return unsigned(too_high);
        const ElementKernel *kernel = pass.integration.kernel_for(element);
        return kernel && order < 2 &&
                   (has_pieces(element) ||
                    std::holds_alternative<RotatedQ1Kernel>(*kernel)) ?
                                2 - order :
                                too_high;
      };

      bool holds = dim == 2 && !pass.items.faces && form.features.empty();
      for (const auto &evaluation : form.evaluations)
        holds &= evaluation.term->integrand.is_constant;
      for (const auto &block : form.blocks)
        for (const auto &product : block.products)
          holds &= degree(block.test_table, product.test_derivative) +
                     degree(block.trial_table, product.trial_derivative) <
                   too_high;
      return holds;
    }
  } // namespace



  template <int dim>
  TableRequest<dim>
  request_tables(const Pass<dim>                 &pass,
                 const std::vector<unsigned int> &laplacians)
  {
    const LoweredForm<dim> &form = pass.form;
    TableRequest<dim>       request;
    for (const auto &table : form.tables)
      request.tables.push_back({table, {}, true});

    // The span pays for one symmetric block, and the loads.
    std::vector<unsigned int> n_blocks(form.tables.size());
    for (unsigned int b = 0; b < form.blocks.size(); ++b)
      {
        const auto &block = form.blocks[b];
        if (block.trial_table != form.none)
          for (const unsigned int t : {block.test_table, block.trial_table})
            request.tables[t].allows_span &=
              block.is_symmetric && ++n_blocks[t] <= 2;

        for (const auto &product : block.products)
          if (laplacians[b] == form.none ||
              product.test_derivative == derivatives::value)
            {
              request.needs_weights = true;
              request.tables[block.test_table].derivatives.set(
                product.test_derivative);
              if (block.trial_table != form.none)
                request.tables[block.trial_table].derivatives.set(
                  product.trial_derivative);
            }
      }

    for (const auto &feature : form.features)
      {
        auto &table = request.tables[form.functions[feature.functions].table];
        table.derivatives.set(feature.derivative);
        table.allows_span = false;
      }
    for (const auto &evaluation : form.evaluations)
      {
        request.needs_points |= !evaluation.term->integrand.is_constant;
        request.needs_measures |= evaluation.term->integrand.needs_sites;
      }
    for (const auto &table : request.tables)
      request.needs_points |=
        (table.derivatives >> derivatives::fitted_gradient).any();
    request.needs_weights |= request.needs_points;
    request.is_quadratic = is_quadratic(pass);
    return request;
  }



  template <int dim>
  std::vector<unsigned int>
  laplacians_by_moments(const Pass<dim> &pass, const Path path)
  {
    const LoweredForm<dim>   &form = pass.form;
    std::vector<unsigned int> laplacians(form.blocks.size(), form.none);
    if (!path.uses_kernels || pass.items.faces || pass.integration.placed_rule)
      return laplacians;

    for (unsigned int b = 0; b < form.blocks.size(); ++b)
      if (const ElementKernel *kernel = pass.integration.kernel_for(
            *form.tables[form.blocks[b].test_table].element, path.is_curved);
          kernel && std::visit(
                      [&](const auto &chosen) {
                        using Kernel = std::decay_t<decltype(chosen)>;

                        // A mass matrix would be integrated in the span.
                        if constexpr (std::is_same_v<Kernel, HuZhangKernel>)
                          return !path.is_curved &&
                                 fixed_degree_of(chosen) > 0 &&
                                 form.blocks[b].products.size() == dim;
                        else
                          return path.is_curved ?
                                   is_piecewise<Kernel> :
                                   has_laplacian_by_moments<Kernel>;
                      },
                      *kernel))
        laplacians[b] = weight_of_laplacian<dim>(form.blocks[b]);

    // Where gradients are tabulated anyway, their products cost less.
    const TableRequest<dim> request = request_tables(pass, laplacians);
    for (unsigned int b = 0; b < form.blocks.size(); ++b)
      if ((request.tables[form.blocks[b].test_table].derivatives >> 1).any())
        laplacians[b] = form.none;
    return laplacians;
  }



#define NCFE_INSTANTIATE(dim)                                                 \
  template TableRequest<dim> request_tables(                                  \
    const Pass<dim> &, const std::vector<unsigned int> &);                    \
  template std::vector<unsigned int> laplacians_by_moments(const Pass<dim> &, \
                                                           Path)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe::internal
