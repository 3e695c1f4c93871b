# Finds the libraries, and collects the compiler options in the target vms_options.

find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR
    "deal.II 9.4 was not found. Run ./run to install Debian's, or pass -DDEAL_II_DIR=/its/prefix.")
endif()
foreach(feature MPI P4EST TRILINOS MUPARSER ZLIB)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} lacks DEAL_II_WITH_${feature}.")
  endif()
endforeach()

find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
find_library(GMSH_LIBRARY gmsh REQUIRED)
find_library(MUPARSER_LIBRARY muparser REQUIRED)
find_package(ZLIB REQUIRED)

find_program(CCACHE ccache)
if(CCACHE)
  # Without the sloppiness, ccache keeps nothing that uses a precompiled header. The base directory
  # lets two checkouts share their results.
  set(CMAKE_CXX_COMPILER_LAUNCHER
    ${CMAKE_COMMAND} -E env CCACHE_SLOPPINESS=pch_defines,time_macros
    CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
endif()

if(CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug")
  set(deal_ii_build DEBUG)
else()
  set(deal_ii_build RELEASE)
endif()

# deal.II's own flags would add -g and unroll every loop, which doubles the build time.
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_CXX_FLAGS_DEBUG "-g1")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_library(vms_options INTERFACE)
target_include_directories(vms_options INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_include_directories(vms_options SYSTEM INTERFACE
  ${DEAL_II_INCLUDE_DIRS} ${XSIMD_INCLUDE_DIR})
target_compile_definitions(vms_options INTERFACE OMPI_SKIP_MPICXX
  # Or Boost prints notes on the old headers that deal.II and Trilinos include.
  BOOST_ALLOW_DEPRECATED_HEADERS BOOST_BIND_GLOBAL_PLACEHOLDERS ${DEAL_II_USER_DEFINITIONS})
target_compile_options(vms_options INTERFACE
  -Wall -Wextra -Wno-psabi
  # GCC takes the sources of a unity build for headers.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage> $<$<BOOL:${VMS_WERROR}>:-Werror>)
# deal.II names some hundred libraries; loading only those in use shortens the start.
target_link_options(vms_options INTERFACE -fuse-ld=gold -Wl,--as-needed)
if(VMS_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=undefined -fno-sanitize=vptr)
  target_compile_options(vms_options INTERFACE ${sanitizers} -O1)
  target_link_options(vms_options INTERFACE ${sanitizers})
endif()

# use_deal_ii(TARGET RELEASE|DEBUG)
function(use_deal_ii target build)
  target_link_libraries(${target} PUBLIC vms_options ${DEAL_II_LIBRARIES_${build}} ${GMSH_LIBRARY}
    ${MUPARSER_LIBRARY} ZLIB::ZLIB)
  target_compile_definitions(${target} PUBLIC ${DEAL_II_USER_DEFINITIONS_${build}}
    VMS_VERSION="${PROJECT_VERSION}")
endfunction()
