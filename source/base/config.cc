#include <ncfe/base/config.h>

const int ncfe::internal::NCFE_FLAVOUR_SYMBOL = 0;
