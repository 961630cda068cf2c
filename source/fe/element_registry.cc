// The only file that compiles deal.II's name table, which is slow to build and
// not part of its library.

#include <deal.II/fe/fe_tools.templates.h>

#include <ncfe/fe/element_names.h>

#include <map>
#include <mutex>

namespace ncfe
{
  namespace
  {
    /**
     * Clones, because deal.II holds its table's lock while it calls a factory,
     * and a constructor that registers a name would wait for it forever.
     */
    template <int dim>
    class PrototypeFactory : public FETools::FEFactoryBase<dim>
    {
    public:
      void
      add(const FiniteElement<dim> &fe)
      {
        const std::lock_guard<std::mutex> lock(mutex);
        if (prototypes.count(fe.get_name()) == 0)
          prototypes[fe.get_name()] = fe.clone();
      }

      void
      add(const internal::ElementFamily<dim> &make)
      {
        const std::lock_guard<std::mutex> lock(mutex);
        family = make;
      }

      std::unique_ptr<FiniteElement<dim>>
      get(const unsigned int degree) const override
      {
        const std::lock_guard<std::mutex> lock(mutex);
        if (family)
          return family(degree);

        const std::string suffix = "(" + std::to_string(degree) + ")";
        for (const auto &[name, prototype] : prototypes)
          if (name.substr(name.rfind('(')) == suffix)
            return prototype->clone();
        return refuse();
      }

      std::unique_ptr<FiniteElement<dim>>
      get(const Quadrature<1> &) const override
      {
        return refuse();
      }

    private:
      std::unique_ptr<FiniteElement<dim>>
      refuse() const
      {
        AssertThrow(false,
                    ExcMessage("The element does not exist with this argument. "
                               "Write " +
                               (prototypes.empty() ?
                                  "a degree" :
                                  prototypes.begin()->first) +
                               "."));
        return nullptr;
      }

      mutable std::mutex                                         mutex;
      std::map<std::string, std::unique_ptr<FiniteElement<dim>>> prototypes;
      internal::ElementFamily<dim>                               family;
    };



    template <int dim>
    PrototypeFactory<dim> &
    factory_named(const std::string &name)
    {
      static std::mutex                                     mutex;
      static std::map<std::string, PrototypeFactory<dim> *> factories;

      const std::lock_guard<std::mutex> lock(mutex);
      auto [entry, is_new] = factories.emplace(name, nullptr);
      if (is_new)
        {
          // deal.II takes ownership.
          entry->second = std::make_unique<PrototypeFactory<dim>>().release();
          FETools::add_fe_name<dim, dim>(name, entry->second);
        }
      return *entry->second;
    }
  } // namespace



  template <int dim>
  void
  register_element(const FiniteElement<dim> &fe)
  {
    const std::string full_name = fe.get_name();
    const std::size_t end       = full_name.find_first_not_of(
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_");
    AssertThrow(end != std::string::npos && full_name[end] == '<' &&
                  full_name.find('(') != std::string::npos,
                ExcMessage("deal.II cannot look up the name '" + full_name +
                           "'. Use the form Name<dim>(k), with letters, "
                           "digits and underscores in Name."));
    factory_named<dim>(full_name.substr(0, end)).add(fe);
  }



  void
  internal::register_family(const std::string      &name,
                            const ElementFamily<2> &family)
  {
    factory_named<2>(name).add(family);
  }

  template void
  register_element(const FiniteElement<2> &);
  template void
  register_element(const FiniteElement<3> &);
} // namespace ncfe
