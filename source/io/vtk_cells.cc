#include <cmath>

#include "vtk_cells.h"

namespace ncfe::internal
{
  namespace
  {
    constexpr double vtk_empty_cell = 0, vtk_polyline = 4, vtk_strip = 6,
                     vtk_polygon = 7, vtk_lagrange_hexahedron = 72;

    bool
    is_index(const double number, const std::size_t size)
    {
      return number >= 0 && number < static_cast<double>(size) &&
             number == std::floor(number);
    }



    /**
     * Writers mark a cell without an id by -1, also in unsigned arrays.
     */
    std::int64_t
    to_vtk_id(const double id)
    {
      require_of_file(id == std::floor(id),
                      "An id in its cell data is no integer. Export it again.");
      return id > 0 && id < 4e9 ? static_cast<std::int64_t>(id) : 0;
    }



    template <typename Number>
    void
    append_numbers(const std::string_view bytes,
                   const bool             is_big_endian,
                   std::vector<double>   &values)
    {
      values.reserve(values.size() + bytes.size() / sizeof(Number));
      for (std::size_t k = 0; k + sizeof(Number) <= bytes.size();
           k += sizeof(Number))
        values.push_back(
          static_cast<double>(from_bytes<Number>(&bytes[k], is_big_endian)));
    }
  } // namespace



  VtkCellType
  vtk_cell_type(const double number)
  {
    using S                                          = CellShape;
    static const std::map<double, VtkCellType> types = {
      {1, {S::point, 1}},
      {2, {S::point, 0}},
      {3, {S::line, 2}},
      {5, {S::triangle, 3}},
      {8, {S::quadrilateral, 4, "0 1 3 2"}},
      {9, {S::quadrilateral, 4}},
      {10, {S::tetrahedron, 4}},
      {11, {S::hexahedron, 8, "0 1 3 2 4 5 7 6"}},
      {12, {S::hexahedron, 8}},
      {13, {S::wedge, 6}},
      {14, {S::pyramid, 5}},
      {21, {S::line, 3}},
      {22, {S::triangle, 6}},
      {23, {S::quadrilateral, 8}},
      {24, {S::tetrahedron, 10}},
      {25, {S::hexahedron, 20}},
      {26, {S::wedge, 15}},
      {27, {S::pyramid, 13}},
      {28, {S::quadrilateral, 9}},
      {29, {S::hexahedron, 27}},
      {32, {S::wedge, 18}},
      {34, {S::triangle, 7}},
      {68, {S::line, 0}},
      {69, {S::triangle, 0}},
      {70, {S::quadrilateral, 0}},
      {71, {S::tetrahedron, 0}},
      {72, {S::hexahedron, 0}},
      {73, {S::wedge, 0}}};
    if (!is_index(number, 256) || types.count(number) == 0)
      refuse_file("It has cells of VTK's type " +
                  (is_index(number, 256) ? std::to_string(int(number)) : "?") +
                  ", which is not served. In ParaView, apply Tetrahedralize "
                  "before you save it.");
    return types.at(number);
  }



  VtkNumberType::VtkNumberType(const std::string_view name)
  {
    if (!is_one_of(name,
                   "char signed_char unsigned_char short unsigned_short int "
                   "unsigned_int long unsigned_long long_long "
                   "unsigned_long_long float double vtkIdType Int8 UInt8 Int16 "
                   "UInt16 Int32 UInt32 Int64 UInt64 Float32 Float64") &&
        !begins_with(name, "vtktype"))
      refuse_file("It has an array of the type " + in_quotes(name) +
                  ". Save the mesh without that array.");
    const std::string type = in_capitals(name);
    const auto        has  = [&](const char *part) {
      return type.find(part) != std::string::npos;
    };
    is_real   = has("FLOAT") || has("DOUBLE");
    is_signed = !has("UNSIGNED") && !has("UINT");
    size      = has("CHAR") || has("8")                   ? 1 :
                has("SHORT") || has("16")                 ? 2 :
                has("DOUBLE") || has("LONG") || has("64") ? 8 :
                                                            4;
  }



  void
  VtkNumberType::decode(const std::string_view bytes,
                        const bool             is_big_endian,
                        std::vector<double>   &values) const
  {
    const auto integers = [&](const auto sample) {
      using Signed = std::decay_t<decltype(sample)>;
      return is_signed ? append_numbers<Signed> :
                         append_numbers<std::make_unsigned_t<Signed>>;
    };
    const auto append =
      is_real   ? (size == 8 ? append_numbers<double> : append_numbers<float>) :
      size == 1 ? integers(std::int8_t()) :
      size == 2 ? integers(std::int16_t()) :
      size == 4 ? integers(std::int32_t()) :
                  integers(std::int64_t());
    append(bytes, is_big_endian, values);
  }



  std::vector<double> *
  VtkArrays::cell_data(const std::string_view name)
  {
    // deal.II, meshio and Gmsh give ids these names.
    return is_one_of(name, "MaterialID gmsh:physical CellEntityIds") ? &ids :
           is_same_word(name, "vtkGhostType") ? &ghost_flags :
                                                nullptr;
  }



  void
  VtkArrays::add_to(MeshDraft &mesh) const
  {
    require_of_file(points.size() % 3 == 0 && ends.size() == types.size(),
                    "Its lists of points, cells and cell types do not match. "
                    "Export it again.");
    for (const auto *data : {&ids, &ghost_flags})
      require_of_file(data->empty() || data->size() == types.size(),
                      "Its ids are not one per cell. Export it again.");

    const std::size_t first_node = mesh.nodes.size();
    for (std::size_t k = 0; k < points.size(); k += 3)
      mesh.add_node({{points[k], points[k + 1], points[k + 2]}});

    std::vector<unsigned int> nodes;
    for (std::size_t c = 0, next = 0; c < types.size(); ++c)
      {
        require_of_file(is_index(ends[c], connectivity.size() + 1) &&
                          ends[c] >= static_cast<double>(next),
                        "Its offsets do not match its cells. Export it again.");
        for (nodes.clear(); static_cast<double>(next) < ends[c]; ++next)
          {
            require_of_file(is_index(connectivity[next], points.size() / 3),
                            "A cell has a vertex that is not listed.");
            nodes.push_back(first_node + std::size_t(connectivity[next]));
          }

        constexpr std::int64_t is_duplicate_or_hidden = 1 | 32;
        if (types[c] == vtk_empty_cell ||
            (!ghost_flags.empty() &&
             (to_vtk_id(ghost_flags[c]) & is_duplicate_or_hidden)))
          continue;

        // A chain is several cells, each one node further.
        const bool is_chain = types[c] == vtk_polyline || types[c] == vtk_strip;
        VtkCellType type    = vtk_cell_type(
          types[c] == vtk_polyline                     ? 3 :
          types[c] == vtk_strip                        ? 5 :
          types[c] == vtk_polygon && nodes.size() == 3 ? 5 :
          types[c] == vtk_polygon && nodes.size() == 4 ? 9 :
                                                         types[c]);
        if (types[c] == vtk_lagrange_hexahedron && has_old_node_order)
          type.order = "01 12 23 30 45 56 67 74 04 15 37 26 "
                       "0374 1265 0154 3267 0123 4567 01234567";
        const std::size_t n = type.n_nodes > 0 ? type.n_nodes : nodes.size();
        if (is_chain ? nodes.size() < n : nodes.size() != n)
          refuse_file("Cell " + std::to_string(c) +
                      " has too few or too many vertices for its type.");

        const unsigned int index =
          mesh.type(std::to_string(int(types[c])), type.shape, n, type.order);
        for (auto node = nodes.begin(); node + n <= nodes.end(); ++node)
          {
            mesh.tag(mesh.add_element(index, {node, node + n}),
                     ids.empty() ? 0 : to_vtk_id(ids[c]));
            if (!is_chain)
              break;
          }
      }
  }
} // namespace ncfe::internal
