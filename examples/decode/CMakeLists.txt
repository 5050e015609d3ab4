cmake_minimum_required(VERSION 3.21)
project(decode_example LANGUAGES CXX)

# Either an installed lrpcsim, or, with -DLRPCSIM_GIT=URL, its sources. Both need only Highway (libhwy-dev).
if(LRPCSIM_GIT)
    set(LRPCSIM_TAG main CACHE STRING "The branch, tag or commit to fetch")
    include(FetchContent)
    FetchContent_Declare(lrpcsim GIT_REPOSITORY ${LRPCSIM_GIT} GIT_TAG ${LRPCSIM_TAG})
    FetchContent_MakeAvailable(lrpcsim)
else()
    find_package(lrpcsim REQUIRED)
endif()

add_executable(decode decode.cpp)
target_link_libraries(decode PRIVATE lrpcsim::lrpcsim)
