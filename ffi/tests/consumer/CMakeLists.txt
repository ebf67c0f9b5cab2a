# A user's project. .ci/consumers copies it out of the tree, with the examples, and builds it in each of these ways.
cmake_minimum_required(VERSION 3.21)
project(consumer C CXX)

if(SUBDIRECTORY)
  add_subdirectory("${SUBDIRECTORY}" maxcover)
elseif(GIT_URL)
  include(FetchContent)
  FetchContent_Declare(maxcover GIT_REPOSITORY "${GIT_URL}" GIT_TAG "${GIT_COMMIT}")
  FetchContent_MakeAvailable(maxcover)
else()
  find_package(maxcover 0.1 REQUIRED)
endif()

add_executable(cameras cameras.c)
target_link_libraries(cameras PRIVATE maxcover::maxcover)

add_executable(replan replan.cpp)
target_compile_features(replan PRIVATE cxx_std_17)
target_link_libraries(replan PRIVATE maxcover::maxcover)
