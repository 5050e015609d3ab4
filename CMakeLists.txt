cmake_minimum_required(VERSION 3.21)
project(lrpcsim VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Packet-level simulator for network coding over Galois rings with LRPC codes")

option(LRPCSIM_APP "Build the lrpcsim program, and not only the coding library" ${PROJECT_IS_TOP_LEVEL})
option(LRPCSIM_TESTS "Build the tests" OFF)
option(LRPCSIM_BENCHMARKS "Build the benchmarks" OFF)
option(LRPCSIM_FUZZERS "Build the libFuzzer targets (needs Clang)" OFF)
option(LRPCSIM_MPI "Spread work over MPI ranks, if MPI is found" ON)
option(LRPCSIM_WERROR "Treat warnings as errors" OFF)
set(LRPCSIM_SANITIZE "" CACHE STRING "Value for -fsanitize=, such as address,undefined")

include(GNUInstallDirs)
include(cmake/compiler.cmake)

add_subdirectory(lib)
if(LRPCSIM_APP)
    add_subdirectory(channel)
    add_subdirectory(apps)
endif()
if(LRPCSIM_TESTS OR LRPCSIM_BENCHMARKS OR LRPCSIM_FUZZERS)
    enable_testing()
    add_subdirectory(tests)
endif()
