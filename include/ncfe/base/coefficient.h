#ifndef ncfe_base_coefficient_h
#define ncfe_base_coefficient_h

#include <ncfe/base/config.h>

#include <deal.II/base/function.h>
#include <deal.II/base/symmetric_tensor.h>
#include <deal.II/base/tensor_function.h>

#include <functional>
#include <type_traits>
#include <vector>

namespace ncfe
{
  /**
   * A scalar or symmetric tensor in an equation. It converts from a constant, a
   * Function, a TensorFunction, or a callable that takes a Point:
   * @code
   * assembler.set_reaction(2.);
   * assembler.set_load(right_hand_side);
   * assembler.set_diffusion([](const Point<2> &p) { return 1 + p[0]; });
   * @endcode
   * Function objects of deal.II are not copied, and must outlive this object.
   */
  template <int dim>
  class Coefficient
  {
  public:
    /**
     * The components of a symmetric tensor, in the order in which
     * SymmetricTensor stores them: the diagonal first.
     */
    static constexpr unsigned int n_tensor_components = dim * (dim + 1) / 2;

    Coefficient(const double constant = 0.);

    Coefficient(const Tensor<2, dim> &constant);

    Coefficient(const SymmetricTensor<2, dim> &constant)
      : Coefficient(Tensor<2, dim>(constant))
    {}

    Coefficient(const Function<dim> &function);

    Coefficient(const TensorFunction<2, dim> &function);

    Coefficient(const Function<dim> &&)          = delete;
    Coefficient(const TensorFunction<2, dim> &&) = delete;

    template <typename Callable,
              typename Result = std::invoke_result_t<Callable, Point<dim>>>
    Coefficient(const Callable &callable)
    {
      const auto at_all_points = [callable](const Points &points,
                                            auto         &values) {
        using Value = typename std::decay_t<decltype(values)>::value_type;
        for (std::size_t q = 0; q < points.size(); ++q)
          values[q] = Value(callable(points[q]));
      };
      if constexpr (std::is_arithmetic_v<std::decay_t<Result>>)
        scalar_field = at_all_points;
      else
        tensor_field = at_all_points;
    }

    bool
    is_constant() const
    {
      return constant;
    }

    bool
    is_zero() const
    {
      return zero;
    }

    /**
     * One, or #n_tensor_components.
     */
    unsigned int
    n_components() const
    {
      return tensor_field ? n_tensor_components : 1;
    }

    /**
     * Writes n_components() values per point. Throws, with @p name and the
     * point, if a value is not finite or a tensor is not symmetric.
     */
    void
    evaluate(const std::vector<Point<dim>> &points,
             const char                    *name,
             std::vector<double>           &values) const;

    /**
     * The value at point @p q, from what evaluate() wrote. A scalar is a
     * multiple of the identity.
     */
    SymmetricTensor<2, dim>
    tensor_at(const std::vector<double> &values, const unsigned int q) const
    {
      const unsigned int      n = n_components();
      SymmetricTensor<2, dim> tensor;
      for (unsigned int k = 0; k < std::max<unsigned int>(dim, n); ++k)
        tensor.access_raw_entry(k) = values[q * n + k % n];
      return tensor;
    }

  private:
    using Points = std::vector<Point<dim>>;

    std::function<void(const Points &, std::vector<double> &)> scalar_field;
    std::function<void(const Points &, std::vector<Tensor<2, dim>> &)>
         tensor_field;
    bool constant = false;
    bool zero     = false;
  };
} // namespace ncfe

#endif
