find_package(hwy 1.0 REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(lrpcsim_coding STATIC ${sources})
add_library(lrpcsim::lrpcsim ALIAS lrpcsim_coding)
lrpcsim_target(lrpcsim_coding)
set_target_properties(lrpcsim_coding PROPERTIES OUTPUT_NAME lrpcsim EXPORT_NAME lrpcsim POSITION_INDEPENDENT_CODE ON)
target_include_directories(lrpcsim_coding PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_options(lrpcsim_coding PRIVATE $<$<CONFIG:Release>:-O3> $<$<CONFIG:Sanitize>:-O1> -fno-semantic-interposition)
target_link_libraries(lrpcsim_coding PRIVATE hwy::hwy Threads::Threads)
