#include <ncfe/fe/quadrature_ming_shi.h>

namespace ncfe
{
  namespace
  {
    std::vector<Point<2>>
    ming_shi_points(const unsigned int scheme, const unsigned int variant)
    {
      AssertThrow(scheme >= 1 && scheme <= 4 &&
                    variant < (scheme == 3 ? 4 :
                               scheme == 4 ? 2 :
                                             1),
                  ExcMessage(
                    "Ming and Shi have the schemes 1 to 4. Scheme 3 has the "
                    "variants 0 to 3, and scheme 4 has 0 and 1."));
      const double x = variant & 1, y = (variant >> 1) & 1;
      if (scheme == 1)
        return {{0., 0.}, {1., 0.}, {0., 1.}, {1., 1.}};
      if (scheme == 2)
        return {{0., 0.5}, {1., 0.5}, {0.5, 0.}, {0.5, 1.}};
      if (scheme == 3)
        return {{x, y}, {1 - x, 0.5}, {0.5, 1 - y}};
      return {{x, 0.}, {1 - x, 1.}};
    }
  } // namespace



  QMingShi::QMingShi(const unsigned int scheme, const unsigned int variant)
  {
    const auto points = ming_shi_points(scheme, variant);
    initialize(points, std::vector<double>(points.size(), 1. / points.size()));
  }



  QMingShiWeighted::QMingShiWeighted(const double weight)
    : Quadrature<2>(
        ming_shi_points(1, 0),
        {weight / 4, (2 - weight) / 4, (2 - weight) / 4, weight / 4})
  {
    AssertThrow(weight > 0 && weight < 2,
                ExcMessage("The weight of Ming and Shi's scheme 1 must lie "
                           "strictly between 0 and 2."));
  }
} // namespace ncfe
