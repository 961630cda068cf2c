#include <deal.II/lac/vector.h>

#include <ncfe/forms/integrand.h>

namespace ncfe::internal
{
  namespace
  {
    template <int dim>
    std::vector<Point<dim>>
    points_of(const ChunkSites<dim> &chunk)
    {
      std::vector<Point<dim>> points;
      points.reserve(chunk_size * chunk.n_points);
      chunk.for_each([&](const Site<dim> &site, unsigned int, unsigned int) {
        points.push_back(site.point);
      });
      return points;
    }



    /**
     * Calls @p write with a cursor and the index of each of points_of().
     */
    template <int dim, typename Write>
    void
    write_results(const ChunkSites<dim> &chunk, const Write &write)
    {
      unsigned int index = 0;
      for (unsigned int lane = 0; lane < chunk_size; ++lane)
        for (unsigned int q = 0;
             (chunk.lanes >> lane) & 1 && q < chunk.n_points;
             ++q)
          write(EntryCursor<ChunkRow>{chunk.results + q, chunk.n_points, lane},
                index++);
    }
  } // namespace



  template <int dim>
  Integrand<dim>
  integrand_of_function(const std::shared_ptr<const Function<dim>> &function,
                        const OperatorData *const                   test)
  {
    const unsigned int n     = function->n_components;
    const unsigned int rank  = test ? test->rank : n > 1;
    const unsigned int count = Utilities::pow(dim, int(rank));
    const unsigned int first =
      test && n > count && test->derivative == Derivative::value ?
        test->field.first_component :
        0;
    AssertThrow(n == count || (test && test->derivative == Derivative::value &&
                               n >= first + count),
                ExcMessage(
                  "A Function with " + std::to_string(n) +
                  " component(s) does not fit this term. Give one with " +
                  (test ? std::to_string(count) :
                          "one component, or a TensorFunction") +
                  "."));

    Integrand<dim> integrand;
    integrand.results  = {{rank, false}};
    integrand.evaluate = [=](const ChunkSites<dim> &chunk) {
      const auto points = points_of(chunk);
      if (n == 1)
        {
          std::vector<double> values(points.size());
          function->value_list(points, values);
          return write_results(chunk, [&](auto out, const unsigned int k) {
            out.write(values[k]);
          });
        }
      Vector<double> value(n);
      write_results(chunk, [&](auto out, const unsigned int k) {
        value = 0;
        function->vector_value(points[k], value);
        for (unsigned int c = first; c < first + count; ++c)
          out.write(value[c]);
      });
    };
    return integrand;
  }



  template <int dim>
  Integrand<dim>
  integrand_of_coefficient(const Coefficient<dim> &coefficient)
  {
    const bool     is_tensor = coefficient.n_components() > 1;
    Integrand<dim> integrand;
    integrand.results     = {{is_tensor ? 2u : 0u, is_tensor}};
    integrand.is_constant = coefficient.is_constant();
    integrand.evaluate    = [=](const ChunkSites<dim> &chunk) {
      std::vector<double> values;
      coefficient.evaluate(points_of(chunk), chunk.name, values);
      write_results(chunk, [&](auto out, const unsigned int k) {
        is_tensor ? out.write(coefficient.tensor_at(values, k)) :
                    out.write(values[k]);
      });
    };
    return integrand;
  }



#define NCFE_INSTANTIATE(dim)                                              \
  template Integrand<dim> integrand_of_function(                           \
    const std::shared_ptr<const Function<(dim)>> &, const OperatorData *); \
  template Integrand<dim> integrand_of_coefficient(const Coefficient<dim> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe::internal
