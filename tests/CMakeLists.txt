# ctest -LE '^validation' runs what ./check runs. The validations take hours: see doc/development.md.

find_package(GTest QUIET)
find_program(VMS_PYTHON python3 HINTS /usr/bin)
if(NOT GTest_FOUND OR NOT VMS_PYTHON)
  message(STATUS "The tests need GoogleTest and Python, and are left out. ./check installs them.")
  return()
endif()

set(environment PYTHONPATH=${PROJECT_SOURCE_DIR}/contrib PYTHONDONTWRITEBYTECODE=1
  STEP_VMS=$<TARGET_FILE:step-vms> STEP_VMS_3=${PROJECT_BINARY_DIR}/step-vms-3
  STEP_VMS_TESTS=${CMAKE_CURRENT_BINARY_DIR}
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  # Tests share cores, and start sooner without a search for network cards.
  OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1
  # After a refusal, mpirun would wait two seconds for ranks that have ended already.
  OMPI_MCA_odls_base_sigkill_timeout=0
  # Open MPI and Gmsh keep memory until the process ends.
  ASAN_OPTIONS=detect_leaks=0:verify_asan_link_order=0)
set(pytest ${VMS_PYTHON} -m pytest -q -p no:cacheprovider)

# add_vms_test(LABEL NAME COMMAND...)
function(add_vms_test label name)
  if(NOT label STREQUAL validation)
    list(APPEND environment LD_PRELOAD=$<TARGET_FILE:patient_ranks>)
  endif()
  add_test(NAME ${label}.${name} COMMAND ${CMAKE_COMMAND} -E env ${environment} ${ARGN})
  set_tests_properties(${label}.${name} PROPERTIES LABELS ${label} TIMEOUT 1500)
endfunction()

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cc)
add_executable(unit_tests EXCLUDE_FROM_ALL ${unit_sources})
target_link_libraries(unit_tests PRIVATE vms GTest::gtest)
target_compile_definitions(unit_tests PRIVATE VMS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
set_target_properties(unit_tests PROPERTIES UNITY_BUILD ON)

# The program with the two examples of doc/architecture.md added, and nothing else changed.
file(GLOB example_sources CONFIGURE_DEPENDS examples/*.cc)
add_executable(step-vms-examples EXCLUDE_FROM_ALL ${example_sources} ${PROJECT_SOURCE_DIR}/source/main.cc)
target_link_libraries(step-vms-examples PRIVATE vms)
target_precompile_headers(step-vms-examples REUSE_FROM vms)
set_target_properties(step-vms-examples PROPERTIES UNITY_BUILD ON)

add_library(disk_log MODULE EXCLUDE_FROM_ALL preload/disk_log.cc)
target_link_libraries(disk_log PRIVATE ${CMAKE_DL_LIBS})
add_library(patient_ranks MODULE EXCLUDE_FROM_ALL preload/patient_ranks.cc)

add_custom_target(tested_programs
  DEPENDS step-vms unit_tests tutorial step-vms-examples disk_log patient_ranks)
foreach(suite WeakForm Numerics Equations Readers)
  add_vms_test(unit ${suite} $<TARGET_FILE:unit_tests> --gtest_filter=${suite}.*)
endforeach()
add_vms_test(unit Equations.mpirun=3
  mpirun --bind-to none -np 3 $<TARGET_FILE:unit_tests> --gtest_filter=Equations.*)

# The same program on deal.II's debug library, which checks every call made to it.
if(DEAL_II_BUILD_TYPE MATCHES "Debug" AND NOT VMS_SANITIZE)
  add_executable(step-vms-debug EXCLUDE_FROM_ALL ${sources} ${python_readers}
    ${PROJECT_SOURCE_DIR}/source/main.cc)
  set_source_files_properties(${python_readers} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  use_deal_ii(step-vms-debug DEBUG)
  target_link_libraries(step-vms-debug PRIVATE vms_kernels)
  target_compile_options(step-vms-debug PRIVATE -O0)
  set_target_properties(step-vms-debug PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 48)
  add_dependencies(tested_programs step-vms-debug)
endif()

file(GLOB outputs CONFIGURE_DEPENDS comparison/*.output)
foreach(output ${outputs})
  get_filename_component(name ${output} NAME_WLE)
  set(compare ${VMS_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/comparison/compare.py ${output})
  add_vms_test(comparison ${name} ${compare})
  if(TARGET step-vms-debug AND name MATCHES "^(adaptive|periodic|channel.mpirun|cylinder.mpirun)")
    add_vms_test(debug ${name} STEP_VMS=$<TARGET_FILE:step-vms-debug> ${compare})
  endif()
endforeach()
if(TARGET step-vms-debug)
  add_vms_test(debug restart STEP_VMS=$<TARGET_FILE:step-vms-debug>
    ${pytest} ${CMAKE_CURRENT_SOURCE_DIR}/system/test_restart.py -k "survives and Refinement")
endif()

function(name_of file)
  get_filename_component(name ${file} NAME_WE)
  string(REGEX REPLACE ^test_ "" name ${name})
  set(name ${name} PARENT_SCOPE)
endfunction()

file(GLOB files CONFIGURE_DEPENDS system/test_*.py)
foreach(file ${files})
  name_of(${file})
  add_vms_test(system ${name} ${pytest} ${file})
  # These start first, so that the short ones fill the cores at the end.
  set_tests_properties(system.${name} PROPERTIES COST 100)
endforeach()

# pytest's markers divide a file of validations: see validation/conftest.py.
file(GLOB files CONFIGURE_DEPENDS validation/test_*.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
set(files_with_quick_tests)
foreach(file ${files})
  name_of(${file})
  file(READ ${file} text)
  add_vms_test(validation ${name} ${pytest} ${file} -m "not miss")
  set_tests_properties(validation.${name} PROPERTIES TIMEOUT 36000)
  if(text MATCHES "pytest\\.mark\\.miss")
    add_vms_test(validation ${name}.misses ${pytest} ${file} -m miss --tb=line)
    set_tests_properties(validation.${name}.misses PROPERTIES
      TIMEOUT 36000 DEPENDS validation.${name})
  endif()
  if(text MATCHES "pytest\\.mark\\.quick")
    list(APPEND files_with_quick_tests ${file})
  endif()
endforeach()
# One process for all, for Python's start would cost as much as many of them.
add_vms_test(quick_validation all ${pytest} ${files_with_quick_tests} -m quick)
set_tests_properties(quick_validation.all PROPERTIES COST 100)
