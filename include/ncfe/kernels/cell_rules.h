#ifndef ncfe_kernels_cell_rules_h
#define ncfe_kernels_cell_rules_h

#include <ncfe/kernels/closed_form.h>
#include <ncfe/kernels/quad_morley.h>

#include <type_traits>

// Quadrature rules whose points depend on the cell. They are found in the
// diagonal axes, where a = 1 + h1 and b = 1 + h2 measure the distance from a
// parallelogram.

namespace ncfe::internal
{
  struct CellRule
  {
    enum class Kind
    {
      cho_sheen,
      meng_cui_luo
    };

    static constexpr unsigned int max_points = 3;

    Kind         kind;
    unsigned int n_points;
    bool         falls_back;
  };

  /**
   * What is wrong with a rule on a cell, from mild to grave. A number type must
   * hold these, so they are no enumeration.
   */
  namespace rule_faults
  {
    constexpr double none = 0, low_rank = 1, outside = 2, not_real = 3;
  }

  template <typename Number>
  struct RulePoints
  {
    /// In midline coordinates.
    std::array<std::array<Number, 2>, CellRule::max_points> points;

    /// All are equal.
    Number weight;
    Number fault;
  };



  template <typename Number>
  struct ChoSheenOffset
  {
    std::array<Number, 2> offset;

    /// Negative where no real offset exists.
    Number reality;
  };

  /**
   * The (X, Y) for which the centroid plus and minus it integrates the gradient
   * of mu exactly. Writing XY = w ab / (a^2 + c b^2) makes X^2 and Y^2 linear
   * in w, which leaves one quadratic equation. Unlike the paper's formulas,
   * this holds on kites too.
   */
  template <typename Number>
  ChoSheenOffset<Number>
  cho_sheen_offset(const Number &a, const Number &b, const Number &c)
  {
    using std::sqrt;
    const auto larger = [](const Number &u, const Number &v) {
      return select(u > v, u, v);
    };
    const auto own = [](const Number &z) {
      return z * (z * (1. / 18) - 1.) + 1.;
    };
    const auto other = [](const Number &z) {
      return z * (z * (25. / 54) - 1.5) + 1.5;
    };
    const Number r1 = own(a) + c * other(b), r2 = other(a) + c * own(b);

    // On a parallelogram any offset is exact, and rounding must not choose it.
    const Number distance = a * a + c * b * b;
    const auto   is_flat  = distance < Number(1e-20);
    const Number scale    = 1. / select(is_flat, Number(1.), distance);
    const Number p = select(is_flat, Number(0.), a * a * scale), q = 1. - p;

    // X^2 = x0 - x1 w and c Y^2 = y0 - y1 w.
    const Number x0   = (10. * r1 - 7. * r2) * (1. / 51),
                 x1   = (10. * p - 7. * q) * (14. / 51);
    const Number y0   = (10. * r2 - 7. * r1) * (1. / 51),
                 y1   = (10. * q - 7. * p) * (14. / 51);
    const Number lead = p * q - x1 * y1, middle = x0 * y1 + x1 * y0;
    const Number discriminant = middle * middle + 4. * lead * x0 * y0;

    // The larger root gives the pair nearer the centroid. Only the larger of
    // the squares is safe to take the root of.
    const Number w =
      (sqrt(larger(discriminant, Number(0.))) - middle) / (2. * lead);
    const Number xx = x0 - x1 * w, yy = (y0 - y1 * w) / c;
    const Number major = sqrt(larger(larger(xx, yy), Number(1e-300)));
    const Number minor = a * b * scale * w / major;

    const Number reality = -larger(-discriminant, -larger(xx, yy));
    return {{{select(is_flat, Number(0.7), select(xx >= yy, major, minor)),
              select(is_flat, Number(0.), select(xx >= yy, minor, major))}},
            select(is_flat, Number(1.), reality)};
  }



  /**
   * Offsets from the centroid, in the diagonal axes.
   */
  template <typename Number>
  using RuleOffsets = std::array<std::array<Number, 2>, CellRule::max_points>;

  /**
   * The corners of a triangle with the cell's covariance.
   */
  template <typename Number>
  RuleOffsets<Number>
  meng_cui_luo_offsets(const Number &a, const Number &b)
  {
    // The Cholesky factor of twice the covariance.
    using std::sqrt;
    const Number r11 = sqrt((a * (a - 3.) + 3.) * (1. / 9));
    const Number r21 = a * b * (-1. / 18) / r11;
    const Number r22 = sqrt((b * (b - 3.) + 3.) * (1. / 9) - r21 * r21);

    constexpr double sine = 0.86602540378443864676;
    return {{{{r11, r21}},
             {{-0.5 * r11, sine * r22 - 0.5 * r21}},
             {{-0.5 * r11, -sine * r22 - 0.5 * r21}}}};
  }



  /**
   * For @p Kernel, which is ChoSheenKernel or RotatedQ1Kernel. It works with
   * each diagonal labelled from its far end, so that the result does not depend
   * on the labels.
   */
  template <typename Kernel, typename Number>
  RuleOffsets<Number>
  cho_sheen_offsets(const Kernel               &kernel,
                    const DiagonalAxes<Number> &axes,
                    const unsigned int          n_points,
                    Number                     &fault)
  {
    constexpr bool is_quartic = std::is_same_v<Kernel, ChoSheenKernel>;
    const auto     flip       = [](const Number &h) {
      return select(h < Number(-1.), h, Number(1.));
    };
    const Number flip1 = flip(axes.h1), flip2 = flip(axes.h2);
    const Number h1 = axes.h1 / (flip1 * flip1), h2 = axes.h2 / (flip2 * flip2);
    Number       c(1.);
    if constexpr (is_quartic)
      c = kernel.cell_parameter(axes) * (flip2 * flip2) / (flip1 * flip1);

    const auto [offset, reality] =
      cho_sheen_offset<Number>(1. + h1, 1. + h2, c);
    const double stretch = n_points == 3 ? 1.22474487139158904910 : 1.;
    const Number X = stretch * offset[0], Y = stretch * offset[1];

    std::array<std::array<Number, 2>, 2> gradients;
    Number                               reach(0.);
    for (unsigned int side = 0; side < 2; ++side)
      {
        std::array<Jet<2, 1, Number>, 2> x;
        x[0].value       = (1. + h1) * (1. / 3) + (side ? X : -X);
        x[1].value       = (1. + h2) * (1. / 3) + (side ? Y : -Y);
        x[0].gradient[0] = x[1].gradient[1] = Number(1.);
        gradients[side] = ChoSheenKernel::mu(x, h1, h2, c).gradient;

        // This is one on the cell's boundary.
        const Number gauge =
          select(x[0].value > Number(0.), x[0].value, x[0].value / h1) +
          select(x[1].value > Number(0.), x[1].value, x[1].value / h2);
        reach = select(gauge > reach, gauge, reach);
      }

    // If the points see the same gradient of mu, the stiffness matrix has
    // rank 2.
    if constexpr (is_quartic)
      {
        const Number dx = gradients[1][0] - gradients[0][0],
                     dy = gradients[1][1] - gradients[0][1];
        const Number least =
          5e-3 * (h1 * (h1 + 1.) + 1. + c * (h2 * (h2 + 1.) + 1.));
        fault = select(dx * dx + dy * dy < least * least,
                       Number(rule_faults::low_rank),
                       fault);
      }
    fault = select(reach < Number(1.), fault, Number(rule_faults::outside));
    fault = select(reality > Number(0.), fault, Number(rule_faults::not_real));
    return {{{{flip1 * X, flip2 * Y}},
             {{-flip1 * X, -flip2 * Y}},
             {{Number(0.), Number(0.)}}}};
  }



  template <typename Kernel>
  constexpr bool has_cho_sheen_rule = std::is_same_v<Kernel, ChoSheenKernel> ||
                                      std::is_same_v<Kernel, RotatedQ1Kernel>;

  /**
   * Mapped bases cannot be evaluated at a real point, and three points do not
   * serve those of higher order.
   */
  template <typename Kernel>
  constexpr bool has_cell_rules =
    !std::is_same_v<Kernel, MappedKernel> &&
    !std::is_same_v<Kernel, HuZhangKernel> && !is_piecewise<Kernel> &&
    !is_plate_kernel<Kernel> && dimension_of<Kernel> == 2;

  /**
   * Whether a cell with this fault must get another rule, or be refused.
   */
  template <typename Number>
  auto
  is_unusable(const CellRule &rule, const Number &fault)
  {
    return fault >
           Number(rule.falls_back ? rule_faults::none : rule_faults::outside);
  }

  /**
   * Where the rule is unusable, all points are the centroid, so that data can
   * still be evaluated there.
   */
  template <typename Kernel, typename Number>
  RulePoints<Number>
  place_rule(const CellRule                   &rule,
             const Kernel                     &kernel,
             const MultilinearCell<2, Number> &cell)
  {
    const DiagonalAxes<Number> axes(cell);
    const Number               a = 1. + axes.h1, b = 1. + axes.h2;

    RulePoints<Number> result;
    result.fault = Number(rule_faults::none);
    result.weight =
      (4. / rule.n_points) * cell.jacobian({{0., 0.}}).determinant();

    RuleOffsets<Number> offsets;
    offsets.fill({{Number(0.), Number(0.)}});
    if (rule.kind == CellRule::Kind::meng_cui_luo)
      offsets = meng_cui_luo_offsets(a, b);
    else if constexpr (has_cho_sheen_rule<Kernel>)
      {
        if (rule.n_points > 1)
          offsets =
            cho_sheen_offsets(kernel, axes, rule.n_points, result.fault);
      }

    const auto unusable = is_unusable(rule, result.fault);
    for (unsigned int q = 0; q < CellRule::max_points; ++q)
      result.points[q] = axes.to_midline(
        {{a * (1. / 3) + select(unusable, Number(0.), offsets[q][0]),
          b * (1. / 3) + select(unusable, Number(0.), offsets[q][1])}});
    return result;
  }
} // namespace ncfe::internal

#endif
