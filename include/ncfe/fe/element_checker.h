#ifndef ncfe_fe_element_checker_h
#define ncfe_fe_element_checker_h

#include <ncfe/base/config.h>

#include <ncfe/fe/fe_nonconforming.h>

#include <string>
#include <vector>

namespace ncfe
{
  /**
   * What check_element() samples, and what it may expect of the element.
   */
  struct ElementCheckOptions
  {
    /**
     * The number of random patches, each of $2^d$ cells around a vertex.
     */
    unsigned int n_patches = 24;
    unsigned int seed      = 1;

    /**
     * Whether the element is meant for plates, unless its definition says so.
     * The patch test then uses Hessians, and jumps are not checked.
     */
    bool fourth_order = false;

    /**
     * Whether jumps are orthogonal to the polynomials of one degree less than
     * the element's. Some elements pass the patch test without that.
     */
    bool orthogonal_jumps = true;

    /**
     * From 0 for parallelograms to 1 for cells that are barely convex. By
     * default it is 1 up to the degree $k=2$, and then $2/k$.
     */
    std::optional<double> distortion = {};
  };

  /**
   * The largest error found in one property, relative to the size of the terms
   * that were compared.
   */
  struct ElementCheck
  {
    std::string property;
    double      error;
    double      tolerance;

    bool
    passed() const
    {
      return error <= tolerance;
    }
  };

  /**
   * Tests an element, through FEValues, on seeded random convex cells in every
   * vertex order. In 3D their faces are planar, and two cells also meet in
   * every orientation of their face. The properties are:
   * - `duality`: $N_i(\varphi_j) = \delta_{ij}$. For a frame, interpolation
   *   must keep each $\varphi_j$, and the null vector must give zero.
   * - `polynomials`: interpolation keeps those of the element's degree $k$.
   * - `derivatives`: gradients and Hessians match central differences.
   * - `definition`: a closed form matches the span and the functionals.
   * - `faces`: faces and subfaces see the cell's shape functions.
   * - `jumps`: $\int_F [v]\,q = 0$ for all $q$ of degree $k-1$.
   * - `patch test`: $\sum_K (\nabla p,\nabla v)_K + (\Delta p, v)_K = 0$ for
   *   all $p$ of degree $k$ and all $v$ without boundary DoFs.
   * - `name`: clone() and FETools::get_fe_by_name() return an equal element.
   *   This calls register_element().
   *
   * For a mapped element, `polynomials` and `patch test` use parallelograms.
   * So does the patch test of an element that says it needs them.
   */
  template <int dim>
  std::vector<ElementCheck>
  check_element(const FE_Nonconforming<dim> &fe,
                const ElementCheckOptions   &options = ElementCheckOptions());
} // namespace ncfe

#endif
