#ifndef ncfe_forms_integrand_h
#define ncfe_forms_integrand_h

#include <ncfe/base/coefficient.h>
#include <ncfe/base/inlining.h>
#include <ncfe/forms/known_field.h>
#include <ncfe/forms/site.h>
#include <ncfe/kernels/chunk.h>

#include <tuple>

// Turns whatever a user gives for a term into one function of a chunk. The
// user's code is inlined into its loop, and computes in plain doubles.

namespace ncfe::internal
{
  /**
   * Entry k of the points, the normals, the arguments or the results at point
   * q is in their row `k * n_points + q`.
   */
  template <int dim>
  struct ChunkSites
  {
    /**
     * Calls @p work with each site, and its point's number and lane.
     */
    template <typename Work>
    void
    for_each(const Work &work) const
    {
      for (unsigned int lane = 0; lane < chunk_size; ++lane)
        if ((lanes >> lane) & 1)
          {
            // Of a copy, the compiler skips what @p work does not read.
            Site<dim> site = sites[lane];
            for (unsigned int q = 0; q < n_points; ++q)
              {
#pragma GCC unroll 3
                for (unsigned int d = 0; d < dim; ++d)
                  {
                    site.point[d]  = points[d * n_points + q].lane[lane];
                    site.normal[d] = normals[d * n_points + q].lane[lane];
                  }
                work(std::as_const(site), q, lane);
              }
          }
    }

    const Site<dim> *sites;
    LaneMask         lanes;
    unsigned int     n_points;
    const ChunkRow  *points, *normals, *arguments;
    ChunkRow        *results;

    /// Of the term, for messages.
    const char *name;

    /// Of the points. Null for a constant.
    const ChunkRow *weights = nullptr;
  };



  struct TensorType
  {
    unsigned int rank;

    /// As a SymmetricTensor is.
    bool is_symmetric;
  };

  template <int dim>
  struct Integrand
  {
    std::vector<Argument<dim>>                   arguments;
    std::vector<TensorType>                      results;
    std::function<void(const ChunkSites<dim> &)> evaluate;

    bool is_constant = false;

    /// Whether it reads more of a Site than the point.
    bool needs_sites = false;
  };



  template <int dim>
  constexpr TensorType
  type_of(const double *)
  {
    return {0, false};
  }

  template <int dim, int rank>
  constexpr TensorType
  type_of(const Tensor<rank, dim> *)
  {
    return {rank, false};
  }

  template <int dim, int rank>
  constexpr TensorType
  type_of(const SymmetricTensor<rank, dim> *)
  {
    return {rank, true};
  }

  /**
   * Fails to compile unless @p Value is a number, or a tensor in @p dim
   * dimensions.
   */
  template <int dim, typename Value>
  inline constexpr TensorType tensor_type = type_of<dim>(
    static_cast<
      const std::conditional_t<std::is_arithmetic_v<std::decay_t<Value>>,
                               double,
                               std::decay_t<Value>> *>(nullptr));



  /**
   * Walks through the entries of one lane at one point.
   */
  template <typename Row>
  struct EntryCursor
  {
    void
    write(const double value)
    {
      row->lane[lane] = value;
      row += stride;
    }

    template <int rank, int dim>
    void
    write(const Tensor<rank, dim> &tensor)
    {
      if constexpr (rank == 0)
        write(double(tensor));
      else
        {
#pragma GCC unroll 3
          for (unsigned int d = 0; d < dim; ++d)
            write(tensor[d]);
        }
    }

    template <int rank, int dim>
    void
    write(const SymmetricTensor<rank, dim> &symmetric)
    {
      const Tensor<rank, dim> tensor = symmetric;
      write(tensor);
    }

    template <typename... Values>
    void
    write(const std::tuple<Values...> &values)
    {
      std::apply([this](const auto &...value) { (this->write(value), ...); },
                 values);
    }

    template <typename First, typename Second>
    void
    write(const std::pair<First, Second> &values)
    {
      write(values.first);
      write(values.second);
    }

    template <int dim, int rank, bool is_symmetric = false>
    auto
    read()
    {
      if constexpr (rank == 0)
        return std::exchange(row, row + stride)->lane[lane];
      else if constexpr (is_symmetric)
        return symmetrize(read<dim, rank>());
      else
        {
          Tensor<rank, dim> tensor;
#pragma GCC unroll 3
          for (unsigned int d = 0; d < dim; ++d)
            tensor[d] = read<dim, rank - 1>();
          return tensor;
        }
    }

    Row         *row;
    unsigned int stride, lane;
  };



  template <int dim, typename AnyOperator>
  struct ArgumentTraits;

  template <int dim, int rank_, bool is_symmetric>
  struct ArgumentTraits<dim, Operator<rank_, is_symmetric>>
  {
    static constexpr int  rank     = rank_;
    static constexpr bool is_known = false;

    static auto
    read(EntryCursor<const ChunkRow> &cursor)
    {
      return cursor.read<dim, rank, is_symmetric>();
    }

    static Argument<dim>
    argument(const Operator<rank, is_symmetric> &op)
    {
      return {op.data, nullptr};
    }
  };

  template <int dim, int rank, bool is_symmetric>
  struct ArgumentTraits<dim, KnownOperator<dim, rank, is_symmetric>>
    : ArgumentTraits<dim, Operator<rank, is_symmetric>>
  {
    static constexpr bool is_known = true;

    static Argument<dim>
    argument(const KnownOperator<dim, rank, is_symmetric> &op)
    {
      return op.data;
    }
  };

  template <int dim, typename AnyOperator>
  using ValueOf = decltype(ArgumentTraits<dim, AnyOperator>::read(
    std::declval<EntryCursor<const ChunkRow> &>()));

  template <typename Value>
  std::tuple<Value>
  as_tuple(const Value &value)
  {
    return {value};
  }

  template <typename... Values>
  std::tuple<Values...>
  as_tuple(const std::tuple<Values...> &values)
  {
    return values;
  }

  template <typename First, typename Second>
  std::tuple<First, Second>
  as_tuple(const std::pair<First, Second> &values)
  {
    return values;
  }



  /**
   * An Integrand whose results have types that the compiler can check.
   */
  template <int dim, typename Results>
  struct TypedIntegrand;

  template <int dim, typename... Results>
  struct TypedIntegrand<dim, std::tuple<Results...>> : Integrand<dim>
  {
    static constexpr std::array<int, sizeof...(Results)> ranks = {
      {tensor_type<dim, Results>.rank...}};

    TypedIntegrand()
    {
      this->results = {tensor_type<dim, Results>...};
    }
  };

  /**
   * @p callable takes a Site and the values of the @p operators.
   */
  template <int dim, typename Callable, typename... AnyOperators>
  auto
  integrand_of_callable(const Callable &callable,
                        const AnyOperators &...operators)
  {
    TypedIntegrand<dim,
                   decltype(as_tuple(
                     callable(Site<dim>(), ValueOf<dim, AnyOperators>()...)))>
      integrand;
    integrand.arguments = {
      ArgumentTraits<dim, AnyOperators>::argument(operators)...};
    integrand.needs_sites = true;
    integrand.evaluate = [callable](const ChunkSites<dim> chunk) NCFE_FLATTEN {
      chunk.for_each([&](const Site<dim>   &site,
                         const unsigned int q,
                         const unsigned int lane) {
        [[maybe_unused]] EntryCursor<const ChunkRow> in{chunk.arguments + q,
                                                        chunk.n_points,
                                                        lane};
        EntryCursor<ChunkRow> out{chunk.results + q, chunk.n_points, lane};

        // Braces fix the order of evaluation.
        const std::tuple<const Site<dim> &, ValueOf<dim, AnyOperators>...>
          values{site, ArgumentTraits<dim, AnyOperators>::read(in)...};
        out.write(std::apply(callable, values));
      });
    };
    return integrand;
  }



  /**
   * As a load, it has the entries of @p test, or else all components of the
   * element.
   */
  template <int dim>
  Integrand<dim>
  integrand_of_function(const std::shared_ptr<const Function<dim>> &function,
                        const OperatorData                         *test);

  template <int dim>
  Integrand<dim>
  integrand_of_coefficient(const Coefficient<dim> &coefficient);

  /**
   * Refers to a named object, and keeps a temporary one.
   */
  template <typename Object>
  std::shared_ptr<const std::decay_t<Object>>
  hold(Object &&object)
  {
    if constexpr (std::is_lvalue_reference_v<Object>)
      return {std::shared_ptr<void>(), &object};
    else
      return std::make_shared<std::decay_t<Object>>(
        std::forward<Object>(object));
  }

  template <int dim, int rank>
  std::true_type
  is_tensor_function(const TensorFunction<rank, dim> *);

  template <int dim>
  std::false_type
  is_tensor_function(const void *);

  template <typename Any>
  inline constexpr bool is_known_operator = false;

  template <int dim, int rank, bool is_symmetric>
  inline constexpr bool
    is_known_operator<KnownOperator<dim, rank, is_symmetric>> = true;

  /**
   * A tensor's operator() takes indices of any type, so it looks like a
   * callable.
   */
  template <typename Any>
  inline constexpr bool is_symmetric_tensor = false;

  template <int rank, int dim>
  inline constexpr bool is_symmetric_tensor<SymmetricTensor<rank, dim>> = true;

  template <typename Any, typename Place>
  inline constexpr bool is_function_of =
    !is_symmetric_tensor<Any> && std::is_invocable_v<Any, const Place &>;

  /**
   * Takes anything that WeakForm accepts as a coefficient. @p test is null
   * unless that is a load.
   */
  template <int dim, typename Given>
  auto
  integrand_of(Given &&given, [[maybe_unused]] const OperatorData *const test)
  {
    using Plain         = std::decay_t<Given>;
    const auto of_point = [](const auto &callable, const auto &...operators) {
      auto integrand = integrand_of_callable<dim>(callable, operators...);
      integrand.needs_sites = false;
      return integrand;
    };

    if constexpr (std::is_same_v<Plain, Integrand<dim>>)
      return Plain(given);
    else if constexpr (std::is_same_v<Plain, Coefficient<dim>>)
      return integrand_of_coefficient(given);
    else if constexpr (std::is_base_of_v<Function<dim>, Plain>)
      return integrand_of_function<dim>(hold(std::forward<Given>(given)), test);
    else if constexpr (decltype(is_tensor_function<dim>(
                         std::declval<const Plain *>()))::value)
      return of_point(
        [function = hold(std::forward<Given>(given))](const Site<dim> &site) {
          return function->value(site.point);
        });
    else if constexpr (is_known_operator<Plain>)
      return of_point([](const Site<dim> &,
                         const auto &known) { return known; },
                      given);
    else if constexpr (is_function_of<Plain, Site<dim>>)
      return integrand_of_callable<dim>(Plain(given));
    else if constexpr (is_function_of<Plain, Point<dim>>)
      return of_point([callable = Plain(given)](const Site<dim> &site) {
        return callable(site.point);
      });
    else
      {
        auto integrand = of_point([given](const Site<dim> &) { return given; });
        integrand.is_constant = true;
        return integrand;
      }
  }
} // namespace ncfe::internal

#endif
