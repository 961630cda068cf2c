#ifndef ncfe_source_dofs_constraint_writer_h
#define ncfe_source_dofs_constraint_writer_h

#include <ncfe/base/config.h>

#include <deal.II/lac/affine_constraints.h>

#include <map>

namespace ncfe::internal
{
  /**
   * Adds linear relations to constraints that are not closed. It leaves
   * existing lines as they are, and forms no cycle with them.
   */
  class ConstraintWriter
  {
  public:
    using DoF   = types::global_dof_index;
    using Terms = std::vector<std::pair<DoF, double>>;

    explicit ConstraintWriter(AffineConstraints<double> &constraints)
      : constraints(constraints)
    {}

    /**
     * Constrains @p dof, if it is free. The terms must not depend on it.
     */
    void
    set(const DoF dof, const Terms &terms);

    /**
     * Whether @p dof occurs in @p terms, or in their constraints.
     */
    bool
    depends_on(const Terms &terms, const DoF dof) const;

    /**
     * States that @p dof equals the sum of @p terms, by constraining it or one
     * of them.
     */
    void
    tie(const DoF dof, const Terms &terms);

    /**
     * States that two sums are equal, by constraining one of their free DoFs:
     * one on the left, unless their weights there are small.
     */
    void
    equate(const Terms &left, const Terms &right);

  private:
    /**
     * A sum of free DoFs and a constant.
     */
    struct Sum
    {
      std::map<DoF, double> weights;
      double                constant = 0;
    };

    void
    expand(const DoF dof, const double weight, Sum &sum) const;

    void
    identify(DoF a, DoF b, double factor);

    bool
    is_free(const DoF dof) const
    {
      return constraints.can_store_line(dof) &&
             !constraints.is_constrained(dof);
    }

    bool
    is_bound(const DoF dof) const
    {
      return constraints.can_store_line(dof) && constraints.is_constrained(dof);
    }

    AffineConstraints<double> &constraints;
  };
} // namespace ncfe::internal

#endif
