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
set_target_properties(replan PROPERTIES CXX_STANDARD 11)  # which maxcover::cxx must raise
target_link_libraries(replan PRIVATE maxcover::cxx)
