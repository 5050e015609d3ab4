find_package(Boost 1.74 REQUIRED)
find_path(DEFLATE_INCLUDE_DIR libdeflate.h REQUIRED)
find_library(DEFLATE_LIBRARY deflate REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(lrpcsim_channel STATIC ${sources})
lrpcsim_target(lrpcsim_channel)
lrpcsim_folders_as_units(lrpcsim_channel ^$)
lrpcsim_precompile(lrpcsim_channel <boost/container/small_vector.hpp> <boost/smart_ptr/local_shared_ptr.hpp>)
target_link_libraries(lrpcsim_channel PUBLIC lrpcsim::lrpcsim Boost::headers Threads::Threads PRIVATE ${DEFLATE_LIBRARY})
target_include_directories(lrpcsim_channel SYSTEM PRIVATE ${DEFLATE_INCLUDE_DIR})
# Asio 1.74 has coroutine support that does not compile as C++20, and none is used.
target_compile_definitions(lrpcsim_channel PUBLIC BOOST_ASIO_DISABLE_CO_AWAIT BOOST_ALLOW_DEPRECATED_HEADERS)
