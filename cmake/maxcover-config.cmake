# Defines maxcover::static, maxcover::shared if it was built, and maxcover::maxcover, which follows BUILD_SHARED_LIBS.
include("${CMAKE_CURRENT_LIST_DIR}/maxcover-targets.cmake")

if(NOT TARGET maxcover::maxcover)
  add_library(maxcover::maxcover INTERFACE IMPORTED)
  if(BUILD_SHARED_LIBS AND TARGET maxcover::shared)
    set_target_properties(maxcover::maxcover PROPERTIES INTERFACE_LINK_LIBRARIES maxcover::shared)
  else()
    set_target_properties(maxcover::maxcover PROPERTIES INTERFACE_LINK_LIBRARIES maxcover::static)
  endif()
endif()
