#ifndef ncfe_tests_ports_probe_h
#define ncfe_tests_ports_probe_h

// Lets run.py read what a program would plot, whatever its file format.

#include <deal.II/fe/mapping_q1.h>
#include <deal.II/numerics/data_out.h>

namespace ports
{
  /**
   * Which of the two resolutions run.py asks for.
   */
  bool
  is_fine();

  /**
   * Keeps the patches of the last call. When the program ends, each rank writes
   * the file `samples-PID`: a line with the dimension and the names, then for
   * each piece of a patch its center, measure and values, as doubles.
   */
  template <int dim>
  void
  record(const std::vector<dealii::DataOutBase::Patch<dim, dim>> &patches,
         const std::vector<std::string>                          &names);

  template <int dim>
  class DataOut : public dealii::DataOut<dim>
  {
  public:
    using Region = typename dealii::DataOut<dim>::CurvedCellRegion;

    using dealii::DataOut<dim>::build_patches;

    void
    build_patches(const unsigned int = 0) override
    {
      build_patches(dealii::StaticMappingQ1<dim>::mapping);
    }

    void
    build_patches(const dealii::Mapping<dim> &mapping,
                  const unsigned int = 0,
                  const Region       = Region::curved_boundary) override
    {
      constexpr unsigned int n_subdivisions = 3;
      dealii::DataOut<dim>::build_patches(mapping,
                                          n_subdivisions,
                                          Region::curved_inner_cells);
      record<dim>(this->get_patches(), this->get_dataset_names());
    }
  };
} // namespace ports

#endif
