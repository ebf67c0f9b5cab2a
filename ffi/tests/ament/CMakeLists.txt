# A ROS 2 package that takes maxcover as it takes any other dependency.
cmake_minimum_required(VERSION 3.21)
project(node C CXX)

find_package(ament_cmake REQUIRED)
find_package(maxcover REQUIRED)

add_executable(cameras ../../../examples/cameras.c)
ament_target_dependencies(cameras maxcover)

add_executable(replan ../../../examples/replan.cpp)
set_target_properties(replan PROPERTIES CXX_STANDARD 14)  # which maxcover must raise
ament_target_dependencies(replan maxcover)
