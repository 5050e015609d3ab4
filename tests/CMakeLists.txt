if(LRPCSIM_TESTS)
    find_package(GTest REQUIRED)
    find_package(hwy REQUIRED)

    # One program for each layer, from every *_test.cpp in its folder.
    function(lrpcsim_tests folder)
        file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
        add_executable(${folder}_tests ${sources})
        lrpcsim_target(${folder}_tests)
        target_link_libraries(${folder}_tests PRIVATE GTest::gtest_main GTest::gmock ${ARGN})
        target_compile_definitions(${folder}_tests PRIVATE LRPCSIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
        # The time goes into the code under test, and tests compile far faster like this.
        target_compile_options(${folder}_tests PRIVATE -O0)
        add_test(NAME ${folder} COMMAND ${folder}_tests --gtest_brief=1)
    endfunction()

    lrpcsim_tests(lib lrpcsim::lrpcsim hwy::hwy)
    if(LRPCSIM_APP)
        lrpcsim_tests(channel lrpcsim_channel)
        lrpcsim_tests(apps lrpcsim_app)
    endif()
endif()
