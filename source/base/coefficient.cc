#include <ncfe/base/coefficient.h>
#include <ncfe/base/messages.h>

namespace ncfe
{
  template <int dim>
  Coefficient<dim>::Coefficient(const double constant)
    : Coefficient([constant](const Point<dim> &) { return constant; })
  {
    this->constant = true;
    zero           = constant == 0;
  }



  template <int dim>
  Coefficient<dim>::Coefficient(const Tensor<2, dim> &constant)
    : Coefficient([constant](const Point<dim> &) { return constant; })
  {
    this->constant = true;
  }



  template <int dim>
  Coefficient<dim>::Coefficient(const Function<dim> &function)
    : scalar_field([&function](const Points &points, auto &values) {
      function.value_list(points, values);
    })
  {
    AssertThrow(function.n_components == 1,
                ExcMessage("A coefficient needs a Function with one "
                           "component. Use a TensorFunction for a tensor."));
  }



  template <int dim>
  Coefficient<dim>::Coefficient(const TensorFunction<2, dim> &function)
    : tensor_field([&function](const Points &points, auto &values) {
      function.value_list(points, values);
    })
  {}



  template <int dim>
  void
  Coefficient<dim>::evaluate(const std::vector<Point<dim>> &points,
                             const char                    *name,
                             std::vector<double>           &values) const
  {
    const auto complaint = [&](const std::string &fault, const std::size_t q) {
      return std::string("The ") + name + " is " + fault + " at " +
             internal::describe(points[q]) + ". Check its definition there.";
    };

    values.resize(points.size() * n_components());
    if (scalar_field)
      scalar_field(points, values);
    else
      {
        std::vector<Tensor<2, dim>> tensors(points.size());
        tensor_field(points, tensors);
        for (std::size_t q = 0; q < points.size(); ++q)
          {
            const Tensor<2, dim> &tensor = tensors[q];
            AssertThrow(!((tensor - transpose(tensor)).norm_square() >
                          1e-24 * tensor.norm_square()),
                        ExcMessage(complaint("not symmetric", q)));
            const SymmetricTensor<2, dim> symmetric = symmetrize(tensor);
            for (unsigned int k = 0; k < n_tensor_components; ++k)
              values[q * n_tensor_components + k] =
                symmetric.access_raw_entry(k);
          }
      }

    for (std::size_t k = 0; k < values.size(); ++k)
      AssertThrow(std::isfinite(values[k]),
                  ExcMessage(complaint(internal::describe(values[k]),
                                       k / n_components())));
  }

  template class Coefficient<2>;
  template class Coefficient<3>;
} // namespace ncfe
