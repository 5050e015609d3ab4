find_package(hwy 1.0 REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(lrpcsim_coding STATIC ${sources})
add_library(lrpcsim::lrpcsim ALIAS lrpcsim_coding)
lrpcsim_target(lrpcsim_coding)
lrpcsim_folders_as_units(lrpcsim_coding "^ring/|/batch/|_decoder|bit_steps")
set_target_properties(lrpcsim_coding PROPERTIES OUTPUT_NAME lrpcsim EXPORT_NAME lrpcsim)
target_include_directories(lrpcsim_coding PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_options(lrpcsim_coding PRIVATE $<$<CONFIG:Release>:-O3> $<$<CONFIG:Sanitize>:-O1>)
# The kernels keep vectors in arrays, which targets with vectors of no fixed size do not allow.
set(disabled "HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV")
if(LRPCSIM_SANITIZE STREQUAL "thread")
    string(APPEND disabled "|HWY_AVX3_DL|HWY_AVX3|HWY_SSE4|HWY_SSSE3") # races depend on no target, so one quick one will do
endif()
target_compile_definitions(lrpcsim_coding PRIVATE "HWY_DISABLED_TARGETS=(${disabled})")
# LRPCSIM_SIMD=SCALAR needs that target, which Clang and newer Highway would leave out.
target_compile_definitions(lrpcsim_coding PRIVATE HWY_COMPILE_ALL_ATTAINABLE HWY_BROKEN_EMU128=1)
# Every aarch64 has NEON, and this keeps Highway from adding options for it. GCC would compile implicit constructors
# without them, and then fail to inline the vectors' own.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL "aarch64")
    target_compile_definitions(lrpcsim_coding PRIVATE TOOLCHAIN_MISS_SYS_AUXV_H)
endif()
target_link_libraries(lrpcsim_coding PRIVATE hwy::hwy Threads::Threads)
# GCC would turn the look-ups of bit_rows.hpp into emulated gathers, which take twice as long.
set_source_files_properties(codes/bit_steps.cpp PROPERTIES COMPILE_OPTIONS
    $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:-fno-tree-loop-vectorize>)
