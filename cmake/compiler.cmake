if(PROJECT_IS_TOP_LEVEL)
    if(NOT CMAKE_BUILD_TYPE)
        set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
    endif()
    set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
    set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
    # Only the coding library gains from -O3, and it asks for that itself.
    set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
    set(CMAKE_CXX_FLAGS_SANITIZE "-O0 -g1")
    find_program(LRPCSIM_CCACHE ccache)
    if(LRPCSIM_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
        # The first setting saves a run of the preprocessor at each miss, and the second admits precompiled headers.
        set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_DEPEND=1 CCACHE_SLOPPINESS=pch_defines,time_macros ${LRPCSIM_CCACHE})
    endif()
endif()

# Settings for every target of this project; none of them reaches a project that links to it.
function(lrpcsim_target target)
    target_compile_features(${target} PUBLIC cxx_std_20)
    set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
    target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
    # Fused multiply-adds would make results depend on the processor.
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off)
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
        target_compile_options(${target} PRIVATE -Wno-restrict) # false alarms inside std::string
    endif()
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
        target_compile_options(${target} PRIVATE -Wno-stringop-overread) # false alarms inside Boost's small_vector
    endif()
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND LRPCSIM_SANITIZE MATCHES "thread")
        target_compile_options(${target} PRIVATE -Wno-tsan) # Asio has fences, which TSan does not follow
    endif()
    if(LRPCSIM_LINKER)
        target_link_options(${target} PRIVATE -fuse-ld=${LRPCSIM_LINKER})
    endif()
    if(LRPCSIM_WERROR)
        target_compile_options(${target} PRIVATE -Werror)
    endif()
    if(LRPCSIM_SANITIZE)
        target_compile_options(${target} PRIVATE -fsanitize=${LRPCSIM_SANITIZE} -fno-sanitize-recover=all)
        target_compile_definitions(${target} PRIVATE LRPCSIM_SANITIZED _GLIBCXX_ASSERTIONS)
        target_link_options(${target} PRIVATE -fsanitize=${LRPCSIM_SANITIZE})
    endif()
    if(LRPCSIM_FUZZERS)
        target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link -O1)
    endif()
endfunction()

# Compiles each folder of a target as one unit, which reads the libraries' headers once for it and halves the time of
# builds and of clang-tidy. Names that are private to a file must therefore differ within its folder, unless its path
# matches `apart`.
function(lrpcsim_folders_as_units target apart)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    foreach(source ${sources})
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(GET folder FILENAME folder)
        file(RELATIVE_PATH path ${CMAKE_CURRENT_SOURCE_DIR} ${source})
        if(NOT path MATCHES "${apart}")
            set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
        endif()
    endforeach()
endfunction()

# Precompiles, for one target, the standard headers that nearly every unit reads, and any others that follow. This is for
# Clang alone, because GCC takes nearly as long to load them as to read them.
function(lrpcsim_precompile target)
    if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
        set(standard algorithm array cmath deque functional map memory mutex numeric optional set span string variant vector)
        list(TRANSFORM standard REPLACE ".+" "<\\0>")
        target_precompile_headers(${target} PRIVATE ${standard} ${ARGN})
        target_compile_options(${target} PRIVATE "SHELL:-Xclang -fno-pch-timestamp") # or ccache would miss
    endif()
endfunction()
