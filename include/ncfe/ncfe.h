#ifndef ncfe_ncfe_h
#define ncfe_ncfe_h

// All of the library, for programs that prefer one line to a shorter build.

#include <ncfe/assembly/elliptic_assembler.h>
#include <ncfe/assembly/plate_assembler.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/dofs/no_normal_flux.h>
#include <ncfe/dofs/null_vectors.h>
#include <ncfe/dofs/periodicity.h>
#include <ncfe/dofs/reduced_morley.h>
#include <ncfe/dofs/simple_support.h>
#include <ncfe/dofs/support_points.h>
#include <ncfe/fe/cell_values.h>
#include <ncfe/fe/element_checker.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_cho_sheen.h>
#include <ncfe/fe/fe_dssy.h>
#include <ncfe/fe/fe_dssy_parametric.h>
#include <ncfe/fe/fe_hu_zhang.h>
#include <ncfe/fe/fe_hu_zhang_moment.h>
#include <ncfe/fe/fe_hu_zhang_moment_parametric.h>
#include <ncfe/fe/fe_hu_zhang_parametric.h>
#include <ncfe/fe/fe_hu_zhang_point_parametric.h>
#include <ncfe/fe/fe_lin_tobiska_zhou.h>
#include <ncfe/fe/fe_meng_cui_luo.h>
#include <ncfe/fe/fe_nonconforming.h>
#include <ncfe/fe/fe_park_sheen.h>
#include <ncfe/fe/fe_piecewise_p2.h>
#include <ncfe/fe/fe_piecewise_p2_conforming.h>
#include <ncfe/fe/fe_quad_morley.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/fe/fe_rotated_q1_midpoint_parametric.h>
#include <ncfe/fe/fe_rotated_q1_parametric.h>
#include <ncfe/fe/fe_wilson.h>
#include <ncfe/fe/gauss_point_relation.h>
#include <ncfe/fe/integration.h>
#include <ncfe/fe/quadrature_criss_cross.h>
#include <ncfe/fe/quadrature_ming_shi.h>
#include <ncfe/grid/diagonal_crossing.h>
#include <ncfe/grid/distorted_grid.h>
#include <ncfe/grid/mapping_criss_cross.h>
#include <ncfe/grid/mesh_check.h>
#include <ncfe/grid/read_mesh.h>
#include <ncfe/numerics/discrete_curl.h>
#include <ncfe/numerics/error_estimator.h>
#include <ncfe/numerics/interpolate.h>
#include <ncfe/numerics/plate_error_estimator.h>
#include <ncfe/numerics/project.h>
#include <ncfe/numerics/solution_transfer.h>
#include <ncfe/solvers/auxiliary_space.h>
#include <ncfe/solvers/multigrid.h>
#include <ncfe/solvers/reduced_morley_solver.h>

#endif
