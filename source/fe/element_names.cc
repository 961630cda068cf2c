#include <deal.II/fe/fe_tools.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_brick14.h>
#include <ncfe/fe/fe_cho_sheen.h>
#include <ncfe/fe/fe_dgp_unmapped.h>
#include <ncfe/fe/fe_dssy.h>
#include <ncfe/fe/fe_dssy_parametric.h>
#include <ncfe/fe/fe_hu_zhang.h>
#include <ncfe/fe/fe_hu_zhang_moment.h>
#include <ncfe/fe/fe_hu_zhang_moment_parametric.h>
#include <ncfe/fe/fe_hu_zhang_parametric.h>
#include <ncfe/fe/fe_hu_zhang_point_parametric.h>
#include <ncfe/fe/fe_lin_tobiska_zhou.h>
#include <ncfe/fe/fe_meng_cui_luo.h>
#include <ncfe/fe/fe_park_sheen.h>
#include <ncfe/fe/fe_piecewise_p2.h>
#include <ncfe/fe/fe_piecewise_p2_conforming.h>
#include <ncfe/fe/fe_quad_morley.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/fe/fe_rotated_q1_midpoint_parametric.h>
#include <ncfe/fe/fe_rotated_q1_parametric.h>
#include <ncfe/fe/fe_wilson.h>

#include <boost/algorithm/string.hpp>

#include <charconv>
#include <map>
#include <optional>

namespace ncfe
{
  namespace
  {
    using ElementPointer = std::unique_ptr<FiniteElement<2>>;

    struct TableEntry
    {
      const char *name;
      const char *description;
      ElementPointer (*make)(double parameter);
      std::optional<double> default_parameter        = {};
      std::unique_ptr<FiniteElement<3>> (*make_3d)() = nullptr;
    };

    template <typename Element>
    ElementPointer
    plain(double)
    {
      return std::make_unique<Element>();
    }

    template <typename Element>
    std::unique_ptr<FiniteElement<3>>
    in_3d()
    {
      return std::make_unique<Element>();
    }

    template <typename Element, auto... options>
    ElementPointer
    with_parameter(const double parameter)
    {
      return std::make_unique<Element>(parameter, options...);
    }

    const std::vector<TableEntry> &
    name_table()
    {
      static const std::vector<TableEntry> table = {
        {"FE_RotatedQ1",
         "Rannacher-Turek, nonparametric, face means",
         plain<FE_RotatedQ1<2>>,
         {},
         in_3d<FE_RotatedQ1<3>>},
        {"FE_RotatedQ1Parametric",
         "Rannacher-Turek, mapped, face means",
         plain<FE_RotatedQ1Parametric<2>>,
         {},
         in_3d<FE_RotatedQ1Parametric<3>>},
        {"FE_RotatedQ1MidpointParametric",
         "Rannacher-Turek, mapped, midpoint values",
         plain<FE_RotatedQ1MidpointParametric<2>>,
         {},
         in_3d<FE_RotatedQ1MidpointParametric<3>>},
        {"FE_MengCuiLuo",
         "Meng-Cui-Luo; the space of FE_RotatedQ1",
         plain<FE_MengCuiLuo<2>>},
        {"FE_DSSY",
         "Jeon et al., nonparametric; FE_DSSY_m0p5 has the parameter -0.5",
         with_parameter<FE_DSSY<2>>,
         0.},
        {"FE_DSSYParametric",
         "Douglas-Santos-Sheen-Ye, mapped",
         plain<FE_DSSYParametric<2>>,
         {},
         in_3d<FE_DSSYParametric<3>>},
        {"FE_ChoSheen",
         "Cho-Sheen, nonparametric; FE_ChoSheen_2p5 has the parameter 2.5",
         with_parameter<FE_ChoSheen<2>>,
         1.},
        {"FE_ChoSheenAsLabelled",
         "Cho-Sheen with the vertex labels of the mesh",
         with_parameter<FE_ChoSheen<2>, FE_ChoSheen<2>::Labels::as_given>,
         1.},
        {"FE_ParkSheen",
         "Park-Sheen, linear on each cell",
         plain<FE_ParkSheen<2>>},
        {"FE_LinTobiskaZhou",
         "Lin-Tobiska-Zhou; eigenvalues from below",
         plain<FE_LinTobiskaZhou<2>>,
         {},
         in_3d<FE_LinTobiskaZhou<3>>},
        {"FE_Wilson",
         "Wilson, quadratic; needs cells that tend to parallelograms",
         plain<FE_Wilson<2>>},
        {"FE_PiecewiseP2",
         "Kim et al., quadratic between the diagonals",
         plain<FE_PiecewiseP2<2>>},
        {"FE_PiecewiseP2Conforming",
         "its continuous part",
         plain<FE_PiecewiseP2Conforming<2>>},
        {"FE_QuadMorley",
         "quadrilateral Morley, for plates",
         plain<FE_QuadMorley<2>>},
        {"FE_Brick14",
         "Meng-Sheen-Luo-Kim, for hexahedra with warped faces; 3D only",
         nullptr,
         {},
         in_3d<FE_Brick14<3>>}};
      return table;
    }



    /**
     * Elements of any degree.
     */
    struct FamilyEntry
    {
      const char *name;
      const char *description;
      ElementPointer (*make)(unsigned int degree, HuZhangEnrichment);
    };

    constexpr unsigned int default_family_degree = 3;

    template <typename Element>
    ElementPointer
    with_degree(const unsigned int degree, const HuZhangEnrichment enrichment)
    {
      return std::make_unique<Element>(degree, enrichment);
    }

    constexpr std::array<FamilyEntry, 5> family_table = {
      {{"FE_HuZhang",
        "Hu-Zhang R and R+, nonparametric; FE_HuZhang(m) has degree m",
        with_degree<FE_HuZhang<2>>},
       {"FE_HuZhangParametric",
        "the same, mapped",
        with_degree<FE_HuZhangParametric<2>>},
       {"FE_HuZhangMoment",
        "Hu-Zhang ER and ER+ with edge moments, nonparametric, degree (m)",
        with_degree<FE_HuZhangMoment<2>>},
       {"FE_HuZhangMomentParametric",
        "the same, mapped",
        with_degree<FE_HuZhangMomentParametric<2>>},
       {"FE_HuZhangPointParametric",
        "Hu-Zhang ER with Gauss values, mapped, odd degree (m)",
        with_degree<FE_HuZhangPointParametric<2>>}}};



    std::map<std::string, internal::ElementFamily<2>>
    families_by_name()
    {
      std::map<std::string, internal::ElementFamily<2>> families;
      for (const FamilyEntry &entry : family_table)
        for (const auto &option : {std::pair("", HuZhangEnrichment::symmetric),
                                   std::pair("_XmY", HuZhangEnrichment::xm_y),
                                   std::pair("_XYm", HuZhangEnrichment::x_ym)})
          families[entry.name + std::string(option.first)] =
            [=](const unsigned int degree) {
              return entry.make(degree, option.second);
            };
      return families;
    }



    /**
     * What follows the name and the dimension, such as `(2)`.
     */
    std::string
    argument_in(std::string name)
    {
      name.erase(0, name.find_first_of("<("));
      for (const char *dimension : {"<2>", "<3>", "<dim>"})
        boost::erase_first(name, dimension);
      return name;
    }



    /**
     * Null if @p stem names no family.
     */
    ElementPointer
    make_from_family(const std::string &stem, const std::string &argument)
    {
      const auto &families = families_by_name();
      const auto  family =
        std::find_if(families.begin(), families.end(), [&](const auto &entry) {
          return boost::iequals(stem, entry.first);
        });
      if (family == families.end())
        return nullptr;

      const auto &[name, make] = *family;
      unsigned int degree      = default_family_degree;
      if (!argument.empty())
        std::from_chars(argument.data() + 1,
                        argument.data() + argument.size(),
                        degree);
      AssertThrow(argument.empty() ||
                    argument == "(" + std::to_string(degree) + ")",
                  ExcMessage("'" + argument + "' is no degree. Write " + name +
                             "(3), for instance."));
      return make(degree);
    }



    std::optional<double>
    parse_parameter(std::string text)
    {
      std::replace(text.begin(), text.end(), 'm', '-');
      std::replace(text.begin(), text.end(), 'p', '.');
      double      value  = 0;
      const char *end    = text.data() + text.size();
      const auto  result = std::from_chars(text.data(), end, value);
      if (result.ec != std::errc() || result.ptr != end)
        return {};
      return value;
    }



    /**
     * Null if @p stem, a name without `<dim>(k)`, is not in the table.
     */
    ElementPointer
    make_from_table(const std::string &stem)
    {
      for (const TableEntry &entry : name_table())
        {
          if (entry.make && boost::iequals(stem, entry.name))
            return entry.make(entry.default_parameter.value_or(0));

          const std::string prefix = std::string(entry.name) + "_";
          if (entry.default_parameter && boost::istarts_with(stem, prefix))
            if (const auto parameter = parse_parameter(
                  boost::to_lower_copy(stem.substr(prefix.size()))))
              return entry.make(*parameter);
        }
      return nullptr;
    }



    std::unique_ptr<FiniteElement<3>>
    make_for_hexahedra(const std::string &stem)
    {
      std::vector<std::string> names;
      for (const TableEntry &entry : name_table())
        if (entry.make_3d && boost::iequals(stem, entry.name))
          return entry.make_3d();
        else if (entry.make_3d)
          names.emplace_back(entry.name);
      AssertThrow(false,
                  ExcMessage(stem + " exists in 2D only. In 3D, use one of " +
                             boost::join(names, ", ") + "."));
      return nullptr;
    }



    std::string
    suggestion_for(const std::string &name)
    {
      std::vector<std::string> candidates = {"FE_Q(1)",
                                             "FE_Q(2)",
                                             "FE_RannacherTurek(0)"};
      for (const unsigned int dim : {2, 3})
        for (const ElementDescription &element : list_elements(dim))
          candidates.push_back(element.name);
      return internal::nearest_word(
        boost::istarts_with(name, "FE") ? name : "FE_" + name, candidates);
    }
  } // namespace



  std::string
  internal::parameter_suffix(const double parameter, const double default_value)
  {
    if (parameter == default_value)
      return "";

    std::array<char, 32> digits{};
    std::string          text(digits.data(),
                     std::to_chars(digits.data(),
                                   digits.data() + digits.size(),
                                   parameter)
                       .ptr);
    boost::erase_all(text, "+");
    std::replace(text.begin(), text.end(), '-', 'm');
    std::replace(text.begin(), text.end(), '.', 'p');
    return "_" + text;
  }



  void
  register_elements()
  {
    for (const TableEntry &entry : name_table())
      {
        if (entry.make)
          register_element(*make_from_table(entry.name));
        if (entry.make_3d)
          register_element(*entry.make_3d());
      }
    for (const auto &[name, family] : families_by_name())
      internal::register_family(name, family);
    register_element(FE_DGPUnmapped<3>(1));
    internal::register_family("FE_DGPUnmapped", [](const unsigned int degree) {
      return std::make_unique<FE_DGPUnmapped<2>>(degree);
    });
  }



  std::vector<ElementDescription>
  list_elements()
  {
    return list_elements(2);
  }



  std::vector<ElementDescription>
  list_elements(const unsigned int dim)
  {
    std::vector<ElementDescription> list;
    for (const TableEntry &entry : name_table())
      if (dim == 2 ? entry.make != nullptr : dim == 3 && entry.make_3d)
        list.push_back({entry.name, entry.description});
    for (const FamilyEntry &entry : family_table)
      if (dim == 2)
        list.push_back({entry.name, entry.description});
    return list;
  }



  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  make_element(const std::string &name)
  {
    std::string compact = boost::erase_all_copy(name, " ");
    boost::erase_all(compact, "ncfe::");
    const std::string stem = compact.substr(0, compact.find_first_of("<("));

    const auto checked = [&](auto fe) {
      AssertThrow(!boost::contains(compact, dim == 2 ? "<3>" : "<2>"),
                  ExcMessage("'" + name + "' names another dimension than " +
                             std::to_string(dim) + ". Write " + stem + "."));
      AssertThrow(argument_in(compact).empty() ||
                    argument_in(compact) == argument_in(fe->get_name()),
                  ExcMessage("There is no element '" + name + "'. Write " +
                             stem + " or " + stem +
                             argument_in(fe->get_name()) +
                             "; a parameter goes into the name, as in "
                             "FE_ChoSheen_2p5."));
      return fe;
    };

    ElementPointer fe = make_from_table(stem);
    if (!fe)
      fe = make_from_family(stem, argument_in(compact));
    const bool is_for_hexahedra =
      !fe && std::any_of(name_table().begin(),
                         name_table().end(),
                         [&](const TableEntry &entry) {
                           return boost::iequals(stem, entry.name);
                         });
    if constexpr (dim == 3)
      {
        if (fe || is_for_hexahedra)
          return checked(make_for_hexahedra(stem));
      }
    else
      {
        AssertThrow(!is_for_hexahedra,
                    ExcMessage(stem + " exists in 3D only. In 2D, use "
                                      "FE_RotatedQ1 or FE_PiecewiseP2."));
        if (fe)
          return checked(std::move(fe));
      }

    // deal.II reads a missing or malformed degree as a huge one.
    const std::size_t open = compact.find('(');
    const bool        is_well_formed =
      open != std::string::npos && open + 1 < compact.size() &&
      std::isalnum(static_cast<unsigned char>(compact[open + 1]));
    register_elements();
    try
      {
        if (is_well_formed)
          return FETools::get_fe_by_name<dim>(compact);
      }
    catch (const FETools::ExcInvalidFEName &)
      {}
    AssertThrow(false,
                ExcMessage("There is no element '" + name + "'. Did you mean " +
                           suggestion_for(compact) + "?"));
    return nullptr;
  }

  template std::unique_ptr<FiniteElement<2>>
  make_element(const std::string &);
  template std::unique_ptr<FiniteElement<3>>
  make_element(const std::string &);
} // namespace ncfe
