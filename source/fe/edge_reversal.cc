#include <ncfe/fe/edge_reversal.h>

namespace ncfe::internal
{
  template <int dim>
  EdgeReversal::EdgeReversal(const std::vector<DoFFunctional<dim>> &functionals)
  {
    using Kind = typename DoFFunctional<dim>::Kind;
    for (unsigned int i = 0; i < functionals.size() && dim == 2; ++i)
      {
        const DoFFunctional<dim> &functional = functionals[i];
        if (functional.kind() == Kind::normal_derivative_mean ||
            (functional.kind() == Kind::edge_moment &&
             functional.degrees()[0] % 2 == 1))
          changes.push_back({functional.face_no(), i, i});

        for (const unsigned int f : GeometryInfo<2>::face_indices())
          {
            Point<dim> point = functional.location();
            double    &along = point[1 - f / 2];
            if (functional.kind() != Kind::point_value ||
                point[f / 2] != f % 2 || along == 0 || along == 1)
              continue;

            along = 1 - along;
            const unsigned int j =
              std::find(functionals.begin(),
                        functionals.end(),
                        DoFFunctional<dim>::point_value(point)) -
              functionals.begin();
            if (j > i)
              changes.push_back(
                {f,
                 i,
                 j < functionals.size() ? j : numbers::invalid_unsigned_int});
          }
      }
  }



  template EdgeReversal::EdgeReversal(const std::vector<DoFFunctional<2>> &);
  template EdgeReversal::EdgeReversal(const std::vector<DoFFunctional<3>> &);
} // namespace ncfe::internal
