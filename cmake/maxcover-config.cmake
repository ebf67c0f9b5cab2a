# Defines whichever of maxcover::static and maxcover::shared were installed; maxcover::maxcover, which follows
# BUILD_SHARED_LIBS where there is a choice; and maxcover::cxx, which is that with C++17.
include("${CMAKE_CURRENT_LIST_DIR}/maxcover-targets.cmake")

if(NOT TARGET maxcover::maxcover)
  add_library(maxcover::maxcover INTERFACE IMPORTED)
  if(TARGET maxcover::shared AND (BUILD_SHARED_LIBS OR NOT TARGET maxcover::static))
    set_target_properties(maxcover::maxcover PROPERTIES INTERFACE_LINK_LIBRARIES maxcover::shared)
  else()
    set_target_properties(maxcover::maxcover PROPERTIES INTERFACE_LINK_LIBRARIES maxcover::static)
  endif()

  add_library(maxcover::cxx INTERFACE IMPORTED)
  set_target_properties(maxcover::cxx PROPERTIES
    INTERFACE_LINK_LIBRARIES maxcover::maxcover INTERFACE_COMPILE_FEATURES cxx_std_17)
endif()

# ROS 2's ament_target_dependencies links what these name: the first in its later versions, the second in the early ones.
set(maxcover_TARGETS maxcover::cxx)
set(maxcover_LIBRARIES maxcover::cxx)
