find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(pugixml REQUIRED)
find_package(spdlog REQUIRED)
find_package(tomlplusplus 3.3 REQUIRED)

# All but main(), so that tests and fuzzers can link to it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$|/apps/python/[a-z_]+\\.cpp$")
add_library(lrpcsim_app STATIC ${sources})
lrpcsim_target(lrpcsim_app)
target_link_libraries(lrpcsim_app
    PUBLIC lrpcsim_channel fmt::fmt nlohmann_json::nlohmann_json
    PRIVATE Boost::program_options pugixml::pugixml spdlog::spdlog tomlplusplus::tomlplusplus)

file(RELATIVE_PATH scenario_dir ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/lrpcsim/scenarios)
target_compile_definitions(lrpcsim_app PUBLIC LRPCSIM_VERSION="${PROJECT_VERSION}" PRIVATE LRPCSIM_SCENARIO_DIR="${scenario_dir}")

file(GLOB shipped CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/scenarios/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${shipped})
foreach(path ${shipped})
    file(READ ${path} text)
    cmake_path(GET path FILENAME name)
    string(APPEND built_in "{\"(built in)/${name}\", R\"shipped(${text})shipped\"},\n")
endforeach()
file(CONFIGURE OUTPUT built_in_files.inc CONTENT "@built_in@" @ONLY)
# The page that plays a generation. Its scripts are joined in the order of their names.
foreach(extension html css js)
    file(GLOB paths CONFIGURE_DEPENDS views/player/*.${extension})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${paths})
    foreach(path ${paths})
        file(READ ${path} text)
        string(APPEND player_${extension} "${text}")
    endforeach()
endforeach()
file(CONFIGURE OUTPUT player_files.inc @ONLY CONTENT [[
constexpr const char* player_html = R"shipped(@player_html@)shipped";
constexpr const char* player_style = R"shipped(@player_css@)shipped";
constexpr const char* player_script = R"shipped(@player_js@)shipped";
]])
target_include_directories(lrpcsim_app PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

lrpcsim_folders_as_units(lrpcsim_app ^$)
lrpcsim_precompile(lrpcsim_app <filesystem> <boost/container/small_vector.hpp> <boost/smart_ptr/local_shared_ptr.hpp>
    <fmt/format.h> <fmt/ranges.h> <nlohmann/json.hpp>)
# The folders of a study are small, and read the same headers.
file(GLOB_RECURSE study_sources study/*.cpp)
set_source_files_properties(${study_sources} PROPERTIES UNITY_GROUP study)
# Little time is spent here, so the build's time comes first.
target_compile_options(lrpcsim_app PRIVATE $<$<CONFIG:Release>:-O1>)

if(LRPCSIM_MPI)
    set(MPI_CXX_SKIP_MPICXX ON)
    find_package(MPI COMPONENTS CXX)
endif()
if(LRPCSIM_MPI AND MPI_CXX_FOUND)
    target_link_libraries(lrpcsim_app PRIVATE MPI::MPI_CXX)
    target_compile_definitions(lrpcsim_app PRIVATE LRPCSIM_WITH_MPI)
endif()

add_executable(lrpcsim cli/main.cpp)
lrpcsim_target(lrpcsim)
target_link_libraries(lrpcsim PRIVATE lrpcsim_app)

# The build tree mirrors an installation, so that the program finds its scenarios in both.
cmake_path(ABSOLUTE_PATH scenario_dir BASE_DIRECTORY ${PROJECT_BINARY_DIR}/bin NORMALIZE OUTPUT_VARIABLE scenario_link)
cmake_path(GET scenario_link PARENT_PATH share_dir)
file(MAKE_DIRECTORY ${share_dir})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/scenarios ${scenario_link} SYMBOLIC)
