#include <vms/base/isolated.h>

#include <deal.II/base/mpi.h>

#include <gtest/gtest.h>

int main(int argc, char **argv)
{
  vms::start_isolation_server();
  testing::InitGoogleTest(&argc, argv);
  const dealii::Utilities::MPI::MPI_InitFinalize mpi_session(argc, argv, 1);
  return RUN_ALL_TESTS();
}
