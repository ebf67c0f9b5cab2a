# Makes maxcover::static and maxcover::shared of Rust's archive. They are ordinary targets, so CMake sees to SONAMEs,
# install names, import libraries and postfixes.
include("${CMAKE_CURRENT_LIST_DIR}/Localize.cmake")

# Sets `result` to the functions of the header that this build has.
function(maxcover_exports result)
  set(header "${PROJECT_SOURCE_DIR}/include/maxcover.h")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")
  file(READ "${header}" text)
  string(REGEX MATCHALL "\n[a-z][a-z0-9_ ]*[ *]maxcover_[a-z0-9_]+\\(" names "${text}")
  list(TRANSFORM names REPLACE ".*[ *](maxcover_[a-z0-9_]+)\\($" "\\1")
  if(NOT MAXCOVER_GEOMETRY)
    list(REMOVE_ITEM names maxcover_build_problem maxcover_scene_min_workspace)
  endif()
  set(${result} ${names} PARENT_SCOPE)
endfunction()

function(maxcover_add_library name source)
  string(TOUPPER ${name} kind)
  add_library(maxcover_${name} ${kind} EXCLUDE_FROM_ALL "${source}")
  add_library(maxcover::${name} ALIAS maxcover_${name})
  add_dependencies(maxcover_${name} maxcover_source)
  set_target_properties(maxcover_${name} PROPERTIES OUTPUT_NAME maxcover EXPORT_NAME ${name} LINKER_LANGUAGE C)
  target_include_directories(maxcover_${name} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
endfunction()

# Has maxcover_shared take the `exports` from the archive, and show nothing else.
function(maxcover_export_from archive exports)
  target_link_libraries(maxcover_shared PRIVATE "${archive}")
  if(APPLE)
    set(list "${PROJECT_BINARY_DIR}/exports.txt")
    list(TRANSFORM exports PREPEND _)
    list(TRANSFORM exports PREPEND LINKER:-u, OUTPUT_VARIABLE roots)
    target_link_options(maxcover_shared PRIVATE ${roots} "LINKER:-exported_symbols_list,${list}" LINKER:-dead_strip)
  else()
    set(list "${PROJECT_BINARY_DIR}/maxcover.def")
    list(PREPEND exports EXPORTS)
    target_sources(maxcover_shared PRIVATE "${list}")
  endif()
  list(JOIN exports "\n" lines)
  file(CONFIGURE OUTPUT "${list}" CONTENT "${lines}\n")
endfunction()

function(maxcover_add_libraries archive target system_libraries)
  maxcover_exports(exports)
  if(APPLE OR WIN32)
    # Mach-O and COFF have no portable partial link, so the static library is the archive itself. A target needs a
    # source, and this one changes with the archive.
    set(source "${PROJECT_BINARY_DIR}/placeholder.c")
    add_custom_command(OUTPUT "${source}"
      COMMAND "${CMAKE_COMMAND}" -E copy "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/placeholder.c" "${source}"
      COMMAND "${CMAKE_COMMAND}" -E touch "${source}"
      DEPENDS "${archive}" "${PROJECT_BINARY_DIR}/cargo-settings.txt" VERBATIM)
  else()
    set(source "${PROJECT_BINARY_DIR}/maxcover.o")
    maxcover_localize("${archive}" ${target} "${exports}" "${source}")
  endif()
  # One owner for the rule, so that the two libraries do not race to run it.
  add_custom_target(maxcover_source DEPENDS "${source}")
  add_dependencies(maxcover_source maxcover_cargo)

  maxcover_add_library(static "${source}")
  target_link_libraries(maxcover_static PRIVATE ${system_libraries})
  if(APPLE OR WIN32)
    add_custom_command(TARGET maxcover_static POST_BUILD
      COMMAND "${CMAKE_COMMAND}" -E copy "${archive}" "$<TARGET_FILE:maxcover_static>" VERBATIM)
  endif()
  if(target MATCHES "-msvc$")
    # maxcover.lib is the import library.
    set_target_properties(maxcover_static PROPERTIES OUTPUT_NAME maxcover_static)
  endif()

  if(MAXCOVER_SHARED)
    maxcover_add_library(shared "${source}")
    # The ABI only ever grows, so the SONAME does not follow the version.
    set_target_properties(maxcover_shared PROPERTIES VERSION 1.${PROJECT_VERSION} SOVERSION 1)
    if(APPLE OR WIN32)
      maxcover_export_from("${archive}" "${exports}")
    endif()
    if(NOT APPLE AND NOT target MATCHES "-msvc$")
      target_link_options(maxcover_shared PRIVATE LINKER:--gc-sections)
    endif()
    if(target MATCHES "-windows-gnu$")
      # The DLL then needs no other beside it.
      target_link_options(maxcover_shared PRIVATE -static-libgcc)
    endif()
    target_link_libraries(maxcover_shared PRIVATE ${system_libraries})
  endif()
endfunction()
