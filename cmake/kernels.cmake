# The kernels form a shared library. A portable build makes one for each x86-64 level, in the
# directories where the dynamic loader looks for the best that the CPU can run.

function(add_kernels target architecture directory)
  add_library(${target} SHARED ${kernel_sources})
  target_link_libraries(${target} PRIVATE vms_options)
  target_compile_options(${target} PRIVATE ${architecture} -fno-math-errno -ffp-contract=fast
    # GCC 12 warns about its own AVX-512 header.
    $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-uninitialized>
    $<$<AND:$<NOT:$<CONFIG:Debug>>,$<NOT:$<BOOL:${VMS_SANITIZE}>>>:-O3>)
  # Inline functions must not be shared with code that was compiled for another CPU.
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME vms_kernels
    VISIBILITY_INLINES_HIDDEN ON
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/${directory})
  target_link_options(${target} PRIVATE -Wl,-Bsymbolic)
  install(TARGETS ${target} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/step-vms/${directory})
endfunction()

if(VMS_PORTABLE)
  add_kernels(vms_kernels "" "")
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    foreach(level x86-64-v3 x86-64-v4)
      add_kernels(vms_kernels_${level} -march=${level} glibc-hwcaps/${level})
    endforeach()
  endif()
else()
  add_kernels(vms_kernels -march=native "")
endif()

# These let the compiler drop products with a known zero. They reorder nothing, and a NaN in the
# data still reaches the result, where other code looks for it.
set(cell_kernels ${kernel_sources})
list(FILTER cell_kernels INCLUDE REGEX fast_terms)
set_source_files_properties(${cell_kernels} PROPERTIES
  COMPILE_OPTIONS "-fno-signed-zeros;-ffinite-math-only;-fno-trapping-math")

# Checks on every small temporary would keep them all in memory, and slow these twentyfold.
if(VMS_SANITIZE)
  set_property(SOURCE ${cell_kernels} APPEND PROPERTY COMPILE_OPTIONS -O2
    -fno-sanitize-address-use-after-scope -fno-sanitize=null,alignment,pointer-overflow,object-size)
endif()
