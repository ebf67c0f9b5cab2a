# Sets `result` to the Rust target that matches the C compiler and its flags, judging by its predefined macros.
function(maxcover_rust_target result)
  separate_arguments(flags UNIX_COMMAND "${CMAKE_C_FLAGS}")
  if(CMAKE_C_COMPILER_TARGET)
    list(APPEND flags ${CMAKE_C_COMPILE_OPTIONS_TARGET}${CMAKE_C_COMPILER_TARGET})
  endif()
  # A parent project may name its CPU in add_compile_options instead.
  get_directory_property(options COMPILE_OPTIONS)
  list(FILTER options INCLUDE REGEX "^-m")
  execute_process(COMMAND "${CMAKE_C_COMPILER}" ${flags} ${options} -E -P "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/rust_target.c"
                  OUTPUT_VARIABLE output)
  string(REGEX REPLACE "[\" \n]" "" output "${output}")
  if(NOT output MATCHES "^[a-z]")
    message(FATAL_ERROR "Cannot tell the Rust target for ${CMAKE_C_COMPILER} ${CMAKE_C_FLAGS}. "
                        "Set MAXCOVER_RUST_TARGET to one from `rustc --print target-list`.")
  endif()
  message(STATUS "maxcover: the Rust target is ${output}")
  set(${result} "${output}" PARENT_SCOPE)
endfunction()
