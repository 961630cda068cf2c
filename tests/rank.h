#ifndef ncfe_tests_rank_h
#define ncfe_tests_rank_h

#include <deal.II/lac/lapack_full_matrix.h>

namespace tests
{
  /**
   * Requires a clear gap in the singular values.
   */
  inline unsigned int
  rank_of(const dealii::FullMatrix<double> &matrix)
  {
    dealii::LAPACKFullMatrix<double> copy(matrix.m(), matrix.n());
    copy = matrix;
    copy.compute_svd();

    unsigned int rank = 0;
    for (unsigned int k = 0; k < std::min(matrix.m(), matrix.n()); ++k)
      {
        const double ratio = copy.singular_value(k) / copy.singular_value(0);
        AssertThrow(ratio > 1e-8 || ratio < 1e-11,
                    dealii::ExcMessage("The rank is not clear."));
        rank += ratio > 1e-8;
      }
    return rank;
  }
} // namespace tests

#endif
