#include <vms/assembly/fast_terms.h>

template std::unique_ptr<vms::MatrixFreeTerms<2>> vms::make_fast_terms(const NodeMap &,
                                                                       const dealii::Point<2> *);
