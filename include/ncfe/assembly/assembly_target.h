#ifndef ncfe_assembly_assembly_target_h
#define ncfe_assembly_assembly_target_h

#include <ncfe/assembly/matrix_storage.h>
#include <ncfe/base/owned_entries.h>

namespace ncfe::internal
{
  /**
   * A global matrix and vector of any type; either may be absent.
   */
  struct AssemblyTarget
  {
    using DoFs = std::vector<types::global_dof_index>;

    enum class Vector
    {
      rhs,
      residual,
      diagonal,
      loads,
      product,
      reactions
    };

    template <typename MatrixType>
    AssemblyTarget &
    with_matrix(MatrixType &matrix)
    {
      sizes.insert(sizes.end(), {matrix.m(), matrix.n()});
      storage       = storage_of(matrix);
      add_to_matrix = [&matrix](const types::global_dof_index row,
                                const DoFs                   &columns,
                                const std::vector<double>    &values) {
        using Number = typename MatrixType::value_type;
        const std::vector<Number> numbers(values.begin(), values.end());
        matrix.add(
          row, columns.size(), columns.data(), numbers.data(), true, false);
      };
      return *this;
    }

    template <typename VectorType>
    AssemblyTarget &
    with_vector(VectorType &global_vector, const Vector meaning = Vector::rhs)
    {
      sizes.push_back(global_vector.size());
      vector          = meaning;
      array_of_vector = [&global_vector](const IndexSet &owned) {
        return array_of(global_vector, owned);
      };
      add_to_vector = [&global_vector](const DoFs &dofs, const double *values) {
        using Number = typename VectorType::value_type;
        global_vector.add(dofs,
                          std::vector<Number>(values, values + dofs.size()));
      };
      return *this;
    }

    /// The numbers of rows and columns, which must equal that of the DoFs.
    std::vector<types::global_dof_index> sizes;

    MatrixStorage storage;
    std::function<
      void(types::global_dof_index, const DoFs &, const std::vector<double> &)>
      add_to_matrix;

    Vector vector = Vector::rhs;

    /// Adds to entries that this rank owns.
    std::function<void(const DoFs &, const double *)> add_to_vector;

    /// See array_of().
    std::function<double *(const IndexSet &)> array_of_vector;
  };
} // namespace ncfe::internal

#endif
