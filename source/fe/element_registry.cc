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

      std::unique_ptr<FiniteElement<dim>>
      get(const unsigned int degree) const override
      {
        const std::lock_guard<std::mutex> lock(mutex);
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
                               prototypes.begin()->first + "."));
        return nullptr;
      }

      mutable std::mutex                                         mutex;
      std::map<std::string, std::unique_ptr<FiniteElement<dim>>> prototypes;
    };
  } // namespace



  template <int dim>
  void
  register_element(const FiniteElement<dim> &fe)
  {
    static std::mutex                                     mutex;
    static std::map<std::string, PrototypeFactory<dim> *> factories;

    const std::string full_name = fe.get_name();
    const std::size_t end       = full_name.find_first_not_of(
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_");
    AssertThrow(end != std::string::npos && full_name[end] == '<' &&
                  full_name.find('(') != std::string::npos,
                ExcMessage("deal.II cannot look up the name '" + full_name +
                           "'. Use the form Name<dim>(k), with letters, "
                           "digits and underscores in Name."));
    const std::string name = full_name.substr(0, end);

    const std::lock_guard<std::mutex> lock(mutex);
    if (const auto known = factories.find(name); known != factories.end())
      return known->second->add(fe);

    auto factory = std::make_unique<PrototypeFactory<dim>>();
    factory->add(fe);
    factories[name] = factory.get();
    FETools::add_fe_name<dim, dim>(name, factory.release());
  }

  template void
  register_element(const FiniteElement<2> &);
  template void
  register_element(const FiniteElement<3> &);
} // namespace ncfe
