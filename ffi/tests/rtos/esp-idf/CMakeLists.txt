# Stands in for ESP-IDF's build system, in the habits that reach a component:
# - the CPU's flags are in a response file, which CMAKE_C_FLAGS names;
# - a component is first run as a script (requirements.cmake);
# - project() is a function, which passes up only some of the variables that the command sets;
# - registering a component gives its whole directory the SDK's options, as generator expressions, and libraries.
# CPU is the compiler's flags, and SETTINGS the list of Kconfig settings.
cmake_minimum_required(VERSION 3.21)

set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR riscv32)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
file(WRITE "${CMAKE_BINARY_DIR}/cflags" "${CPU}\n")
set(CMAKE_C_FLAGS "@\"${CMAKE_BINARY_DIR}/cflags\"" CACHE STRING "" FORCE)
project(application C)
include(../firmware.cmake)

set(COMPONENT_DIR "${root}/packaging/esp-idf/maxcover")
execute_process(COMMAND "${CMAKE_COMMAND}" "-DCOMPONENT_DIR=${COMPONENT_DIR}" -P "${CMAKE_CURRENT_SOURCE_DIR}/requirements.cmake"
                COMMAND_ERROR_IS_FATAL ANY)
run_kconfig("${CMAKE_CURRENT_SOURCE_DIR}/Kconfig" "${SETTINGS}")

function(project)
  _project(${ARGV})
  foreach(name NAME BINARY_DIR SOURCE_DIR VERSION VERSION_MAJOR VERSION_MINOR VERSION_PATCH DESCRIPTION)
    set(PROJECT_${name} "${PROJECT_${name}}" PARENT_SCOPE)
  endforeach()
endfunction()

file(CONFIGURE OUTPUT common.c CONTENT "int common_component;\n")
add_library(common_component STATIC "${CMAKE_BINARY_DIR}/common.c")
set_property(TARGET common_component PROPERTY SDK_OPTIONS -ffunction-sections -Werror=all)

function(idf_component_register)
  add_compile_options("$<TARGET_PROPERTY:common_component,SDK_OPTIONS>")
  link_libraries(common_component)
  add_library(component INTERFACE)
  set(COMPONENT_LIB component PARENT_SCOPE)
endfunction()

add_subdirectory("${COMPONENT_DIR}" esp-idf/maxcover)
target_link_libraries(firmware PRIVATE component)
