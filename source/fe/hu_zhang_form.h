#ifndef ncfe_source_fe_hu_zhang_form_h
#define ncfe_source_fe_hu_zhang_form_h

#include <ncfe/base/config.h>

#include <deal.II/base/geometry_info.h>
#include <deal.II/base/quadrature_lib.h>

#include <ncfe/kernels/hu_zhang.h>

// Builds the tables of a HuZhangKernel.

namespace ncfe::internal
{
  inline std::vector<Point<1>>
  lobatto_nodes(const unsigned int m)
  {
    return QGaussLobatto<1>(m + 1).get_points();
  }



  /**
   * The frame's function for node @p k of a face, from 0 to m.
   */
  inline unsigned int
  function_of_node(const unsigned int m,
                   const unsigned int face_no,
                   const unsigned int k)
  {
    return k % m == 0 ? GeometryInfo<2>::face_to_cell_vertices(face_no, k / m) :
                        4 + face_no * (m - 1) + k - 1;
  }



  /**
   * The moments are taken with @p n_points Gauss points per direction.
   */
  HuZhangKernel
  hu_zhang_form(const HuZhangSpace &space,
                const bool          is_frame,
                const bool          has_gauss_values,
                const unsigned int  n_points);

  /**
   * For an element of first order on curved cells.
   */
  HuZhangKernel
  first_order_form(const HuZhangSpace::Enrichment enrichment,
                   const ChoSheenKernel          &quartic = {});
} // namespace ncfe::internal

#endif
