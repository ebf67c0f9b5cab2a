# The C example and the C and C++ tests, against each library, for any toolchain. Run them with ctest.
cmake_minimum_required(VERSION 3.21)
project(maxcover_tests C)
option(WITH_CXX "Test the C++ headers too" OFF)
enable_testing()

# Windows looks for a DLL beside the program.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
add_subdirectory(../.. maxcover)

function(add_program name source library)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${library})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

file(GLOB tests CONFIGURE_DEPENDS c/*.c)
foreach(kind static shared)
  if(TARGET maxcover::${kind})
    add_program(cameras-${kind} ../../examples/cameras.c maxcover::${kind})
    set_tests_properties(cameras-${kind} PROPERTIES PASS_REGULAR_EXPRESSION "optimal: risk covered 41, price 1050")
  endif()
endforeach()
foreach(source IN LISTS tests)
  cmake_path(GET source STEM name)
  add_program(${name} "${source}" maxcover::maxcover)
endforeach()

if(WITH_CXX)
  enable_language(CXX)
  find_package(Threads REQUIRED)
  add_program(wrapper cpp/wrapper.cpp "maxcover::cxx;Threads::Threads")
endif()
