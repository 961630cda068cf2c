#ifndef ncfe_common_quadrature_choice_h
#define ncfe_common_quadrature_choice_h

#include <deal.II/base/quadrature.h>

#include <ncfe/assembly/assembler.h>

#include <variant>

#include "../input/parameters.h"

namespace ncfe::apps
{
  /**
   * How far the cells of a sequence of meshes are from parallelograms.
   */
  enum class Distortion
  {
    none,
    /// As under repeated bisection.
    vanishing,
    /// The trapezoid family, whose regularity spares some rules.
    trapezoids,
    persistent
  };

  /**
   * What the choice of an element and a mapping depends on.
   */
  struct MeshShape
  {
    bool is_curved = false, has_warped_faces = false;
  };

  /**
   * A rule for cells, as the input names it.
   */
  template <int dim>
  class QuadratureChoice
  {
  public:
    QuadratureChoice(const Parameters         &parameters,
                     const std::string        &path,
                     const FiniteElement<dim> &fe,
                     const unsigned int        geometry_order);

    /**
     * Throws unless the stiffness matrix keeps its rank.
     */
    void
    require_full_rank() const;

    /**
     * Why the stiffness matrix loses order with this rule, if that is known.
     */
    std::optional<std::string>
    warning(const Distortion distortion) const;

    /**
     * Sets the mapping and both rules.
     */
    void
    apply_to(Assembler<dim> &assembler) const;

    /**
     * The same with fixed_rule().
     */
    void
    apply_fixed_rule(Assembler<dim> &assembler) const;

    const Mapping<dim> &
    mapping() const;

    /**
     * Throws if the input asked for points that depend on the cell.
     */
    Quadrature<dim>
    fixed_rule() const;

    unsigned int
    size() const;

    /**
     * At least as accurate, and exact for the element's mass matrix on a face.
     */
    Quadrature<dim - 1>
    face_rule() const;

  private:
    void
    read(const std::string &text);

    const Parameters         &parameters;
    const std::string         path;
    const FiniteElement<dim> &fe;
    const unsigned int        geometry_order;

    /// The name, and the first argument.
    std::string  family = "auto";
    unsigned int number = 0;

    std::variant<Quadrature<dim>, CellQuadrature> rule;
  };
} // namespace ncfe::apps

#endif
