#ifndef ncfe_base_lifeline_h
#define ncfe_base_lifeline_h

#include <ncfe/base/compatibility.h>

#include <atomic>

namespace ncfe::internal
{
  struct LifelineTag;
}

/// @cond
/**
 * deal.II lets only this template subscribe to an object, and its own pointers
 * cannot be asked whether they dangle.
 */
template <>
class dealii::NCFE_OBSERVER_POINTER<ncfe::internal::LifelineTag, void>
{
public:
  explicit NCFE_OBSERVER_POINTER(const ncfe::internal::Observable &object)
    : object(object)
  {
    object.subscribe(&is_alive, "ncfe");
  }

  ~NCFE_OBSERVER_POINTER()
  {
    if (is_alive)
      object.unsubscribe(&is_alive, "ncfe");
  }

  std::atomic<bool> is_alive{false};

private:
  const ncfe::internal::Observable &object;
};
/// @endcond

namespace ncfe::internal
{
  /**
   * Tells whether an object of deal.II still exists.
   */
  using Lifeline = NCFE_OBSERVER_POINTER<LifelineTag, void>;
} // namespace ncfe::internal

#endif
