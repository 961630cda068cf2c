#ifndef ncfe_source_io_formats_h
#define ncfe_source_io_formats_h

#include "mesh_draft.h"
#include "mesh_source.h"

namespace ncfe::internal
{
  struct MeshFormat
  {
    const char *name;

    /// Gets the start of the decoded content.
    bool (*recognizes)(std::string_view);

    MeshDescription (*read)(MeshSource &);
  };

  /**
   * In the order in which they are tried.
   */
  const std::vector<const MeshFormat *> &
  mesh_formats();

  /**
   * Throws if none recognizes @p content.
   */
  const MeshFormat &
  format_of(const std::string_view content);

  extern const MeshFormat abaqus_format, exodus_format, gmsh_format,
    medit_format, mfem_format, nastran_format, su2_format, ucd_format,
    unv_format, vtk_format, vtu_format;
} // namespace ncfe::internal

#endif
