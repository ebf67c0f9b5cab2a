# ESP-IDF first reads each component as a script, up to its registration, to learn what it requires.
macro(idf_component_register)
  set(registered ON)
  return()
endmacro()

include("${COMPONENT_DIR}/CMakeLists.txt")
if(NOT registered)
  message(FATAL_ERROR "${COMPONENT_DIR} registers no component")
endif()
