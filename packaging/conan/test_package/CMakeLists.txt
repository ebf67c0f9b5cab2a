# The least that uses an installed maxcover. The checks of the other packages build it too.
cmake_minimum_required(VERSION 3.21)
project(test_package C)

find_package(maxcover CONFIG REQUIRED)
add_executable(cameras ../../../examples/cameras.c)
target_link_libraries(cameras PRIVATE maxcover::maxcover)
