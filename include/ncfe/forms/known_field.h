#ifndef ncfe_forms_known_field_h
#define ncfe_forms_known_field_h

#include <deal.II/dofs/dof_handler.h>

#include <ncfe/base/owned_entries.h>
#include <ncfe/forms/operators.h>

#include <functional>
#include <memory>

namespace ncfe
{
  namespace internal
  {
    template <int dim>
    struct FieldData
    {
      /**
       * Refers to both arguments.
       */
      template <typename VectorType>
      static FieldData
      of(const DoFHandler<dim> &dof_handler, const VectorType &vector)
      {
        return {&dof_handler, [&](double *values) {
                  const IndexSet &owned = dof_handler.locally_owned_dofs();
                  AssertThrow(
                    vector.size() == owned.size() &&
                      (vector.has_ghost_elements() ||
                       (vector.locally_owned_elements() & owned) == owned),
                    ExcMessage(
                      "A vector with " + std::to_string(vector.size()) +
                      " entries does not hold the owned ones of " +
                      std::to_string(owned.size()) +
                      " DoFs. Reinitialize it after distribute_dofs()."));
                  if (const double *const array = array_of(vector, owned))
                    std::copy_n(array, owned.n_elements(), values);
                  else
                    for (const types::global_dof_index dof : owned)
                      *values++ = vector(dof);
                }};
      }

      const DoFHandler<dim> *dof_handler;

      /// Copies the entries of the locally owned DoFs.
      std::function<void(double *)> read;
    };

    /**
     * An operator on a known field, or without one on the unknown.
     */
    template <int dim>
    struct Argument
    {
      OperatorData                          op;
      std::shared_ptr<const FieldData<dim>> field;
    };
  } // namespace internal



  /**
   * An Operator that is applied to a KnownField.
   */
  template <int dim, int rank, bool is_symmetric>
  struct KnownOperator
  {
    internal::Argument<dim> data;
  };



  /**
   * A finite element function in a WeakForm, such as the last time step or the
   * velocity that carries a temperature:
   * @code
   * const ncfe::KnownField<dim> flow(flow_dofs, flow_solution);
   * form.cells().add(value(T), flow[value(u)], gradient(T));
   * @endcode
   * Its DoFHandler may have any element, but must be on the assembler's mesh.
   * The vector is read at each assembly, and needs no ghost entries. Both must
   * outlive the form; this object need not.
   */
  template <int dim>
  class KnownField
  {
  public:
    template <typename VectorType>
    KnownField(const DoFHandler<dim> &dof_handler, const VectorType &vector)
      : data(std::make_shared<internal::FieldData<dim>>(
          internal::FieldData<dim>::of(dof_handler, vector)))
    {}

    template <typename VectorType>
    KnownField(const DoFHandler<dim> &, const VectorType &&) = delete;

    /**
     * A coefficient, a load, or an argument of a nonlinear term.
     */
    template <int rank, bool is_symmetric>
    KnownOperator<dim, rank, is_symmetric>
    operator[](const Operator<rank, is_symmetric> &op) const
    {
      return {{op.data, data}};
    }

  private:
    std::shared_ptr<const internal::FieldData<dim>> data;
  };
} // namespace ncfe

#endif
