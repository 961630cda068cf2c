#ifndef ncfe_base_owned_entries_h
#define ncfe_base_owned_entries_h

#include <ncfe/base/config.h>

#include <deal.II/base/array_view.h>
#include <deal.II/base/index_set.h>

namespace ncfe::internal
{
  template <typename VectorType>
  auto
  owned_entries(VectorType &vector)
    -> ArrayView<std::remove_reference_t<decltype(*vector.begin())>>
  {
    return {vector.begin(), std::size_t(vector.end() - vector.begin())};
  }

  template <typename VectorType, typename Entry, typename = void>
  inline constexpr bool is_array_of = false;

  template <typename VectorType, typename Entry>
  inline constexpr bool
    is_array_of<VectorType,
                Entry,
                std::enable_if_t<
                  std::is_same_v<decltype(std::declval<VectorType &>().begin()),
                                 Entry *>>> = true;

  /**
   * Null unless the vector is an array of doubles for just the @p owned DoFs.
   */
  template <
    typename VectorType,
    typename Entry =
      std::conditional_t<std::is_const_v<VectorType>, const double, double>>
  Entry *
  array_of([[maybe_unused]] VectorType     &vector,
           [[maybe_unused]] const IndexSet &owned)
  {
    if constexpr (is_array_of<VectorType, Entry>)
      if (vector.size() == owned.size() && !vector.has_ghost_elements() &&
          vector.locally_owned_elements() == owned)
        return vector.begin();
    return nullptr;
  }
} // namespace ncfe::internal

#endif
