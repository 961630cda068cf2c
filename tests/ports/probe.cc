#include <unistd.h>

#include <fstream>

#include "probe.h"

namespace ports
{
  using namespace dealii;

  namespace
  {
    struct LastSamples
    {
      ~LastSamples()
      {
        if (header.empty())
          return;
        std::ofstream file("samples-" + std::to_string(getpid()));
        file << header << '\n';
        file.write(reinterpret_cast<const char *>(numbers.data()),
                   numbers.size() * sizeof(double));
      }

      std::string         header;
      std::vector<double> numbers;
    } last;



    template <int dim>
    Point<dim>
    node_of(const DataOutBase::Patch<dim, dim> &patch, const unsigned int node)
    {
      Point<dim>         point;
      const unsigned int n = patch.n_subdivisions;
      if (patch.points_are_available)
        {
          for (unsigned int d = 0; d < dim; ++d)
            point[d] = patch.data(patch.data.n_rows() - dim + d, node);
          return point;
        }

      Point<dim> unit;
      for (unsigned int d = 0, rest = node; d < dim; ++d, rest /= n + 1)
        unit[d] = double(rest % (n + 1)) / n;
      for (const unsigned int v : GeometryInfo<dim>::vertex_indices())
        point += GeometryInfo<dim>::d_linear_shape_function(unit, v) *
                 patch.vertices[v];
      return point;
    }



    template <int dim>
    void
    add_piece(const DataOutBase::Patch<dim, dim> &patch,
              const unsigned int                  piece,
              const std::size_t                   n_fields)
    {
      const unsigned int  n = patch.n_subdivisions, n_corners = 1 << dim;
      Point<dim>          center;
      Tensor<2, dim>      edges;
      std::vector<double> values(n_fields);
      for (unsigned int v = 0; v < n_corners; ++v)
        {
          unsigned int node = 0;
          for (unsigned int d = 0, rest = piece, stride = 1; d < dim;
               ++d, rest /= n, stride *= n + 1)
            node += (rest % n + (v >> d & 1)) * stride;

          const Point<dim> corner = node_of(patch, node);
          center += corner / n_corners;
          for (unsigned int d = 0; d < dim; ++d)
            edges[d] += corner * ((v >> d & 1) ? 2. : -2.) / n_corners;
          for (std::size_t k = 0; k < n_fields; ++k)
            values[k] += patch.data(k, node) / n_corners;
        }
      for (unsigned int d = 0; d < dim; ++d)
        last.numbers.push_back(center[d]);
      last.numbers.push_back(std::abs(determinant(edges)));
      last.numbers.insert(last.numbers.end(), values.begin(), values.end());
    }
  } // namespace



  bool
  is_fine()
  {
    return std::getenv("PORT_IS_FINE") != nullptr;
  }



  template <int dim>
  void
  record(const std::vector<DataOutBase::Patch<dim, dim>> &patches,
         const std::vector<std::string>                  &names)
  {
    last.header = std::to_string(dim);
    for (const std::string &name : names)
      last.header += " " + name;
    last.numbers.clear();
    for (const auto &patch : patches)
      for (unsigned int piece = 0;
           piece < Utilities::fixed_power<dim>(patch.n_subdivisions);
           ++piece)
        add_piece(patch, piece, names.size());
  }

  template void
  record(const std::vector<DataOutBase::Patch<2, 2>> &,
         const std::vector<std::string> &);
  template void
  record(const std::vector<DataOutBase::Patch<3, 3>> &,
         const std::vector<std::string> &);
} // namespace ports
