# Chooses the Rust target, and says what follows from it. A target that cannot be told for certain is an error.

# Sets `result` to the Rust target that the C compiler's predefined macros name, or to nothing.
function(maxcover_probe_target result)
  # A parent project may name its CPU in add_compile_options, which try_compile does not see.
  get_directory_property(options COMPILE_OPTIONS)
  string(REGEX MATCHALL "(^|[;:> ])(-m|--target=)[^;> ]+" options "${options}")
  list(TRANSFORM options REPLACE "^[:> ]" "")
  list(FILTER options EXCLUDE REGEX "^(-mllvm)?$")
  # The name must reach the object file as plain text.
  if(NOT MSVC AND CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    list(APPEND options -fno-lto -w)
  endif()

  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  set(probe "${PROJECT_BINARY_DIR}/rust_target")
  try_compile(maxcover_probed "${probe}" "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/rust_target.c"
              COMPILE_DEFINITIONS ${options} COPY_FILE "${probe}.a" OUTPUT_VARIABLE log)
  if(NOT maxcover_probed)
    message(FATAL_ERROR "Cannot tell the Rust target, because the C compiler failed:\n${log}")
  endif()
  file(STRINGS "${probe}.a" found REGEX "rust-target\\[")
  string(REGEX MATCH "rust-target\\[([a-z0-9_.-]*)\\]" found "${found}")
  set(${result} "${CMAKE_MATCH_1}" PARENT_SCOPE)
endfunction()

# Stops unless Rust and C agree on the width of a pointer and on the order of bytes.
function(maxcover_check_target target)
  maxcover_ask_rustc(facts cfg --target ${target})
  string(REGEX MATCH "target_pointer_width=\"([0-9]+)\"" match "${facts}")
  math(EXPR pointer_bytes "${CMAKE_MATCH_1} / 8")
  string(REGEX MATCH "target_endian=\"([a-z]+)\"" match "${facts}")
  string(TOUPPER "${CMAKE_MATCH_1}_ENDIAN" order)
  if((CMAKE_SIZEOF_VOID_P AND NOT CMAKE_SIZEOF_VOID_P EQUAL pointer_bytes)
     OR (CMAKE_C_BYTE_ORDER AND NOT CMAKE_C_BYTE_ORDER STREQUAL order))
    message(FATAL_ERROR "The Rust target ${target} is ${order} with pointers of ${pointer_bytes} bytes, but the C compiler "
                        "is ${CMAKE_C_BYTE_ORDER} with ${CMAKE_SIZEOF_VOID_P}. Set MAXCOVER_RUST_TARGET to one that matches.")
  endif()
endfunction()

# Sets `result` to MAXCOVER_RUST_TARGET, or else to the target that matches the C compiler and its flags.
function(maxcover_rust_target result)
  list(LENGTH CMAKE_OSX_ARCHITECTURES architectures)
  if(APPLE AND architectures GREATER 1)
    message(FATAL_ERROR "Build for one of CMAKE_OSX_ARCHITECTURES at a time, and join the libraries with lipo.")
  endif()

  set(target "${MAXCOVER_RUST_TARGET}")
  if(NOT target)
    maxcover_probe_target(target)
    maxcover_ask_rustc(host host-tuple)
    # A distribution's Rust may name its own vendor, as in x86_64-alpine-linux-musl.
    string(REGEX REPLACE "-[a-z]+-linux-" "-unknown-linux-" usual_host "${host}")
    if(NOT CMAKE_CROSSCOMPILING AND (NOT target OR target STREQUAL usual_host))
      set(target "${host}")
    elseif(NOT target)
      message(FATAL_ERROR "Cannot tell the Rust target for ${CMAKE_C_COMPILER} ${CMAKE_C_COMPILER_TARGET} ${CMAKE_C_FLAGS}. "
                          "Set MAXCOVER_RUST_TARGET to one from `rustc --print target-list`.")
    endif()
  endif()
  maxcover_check_target(${target})
  message(STATUS "maxcover: the Rust target is ${target}")
  set(${result} "${target}" PARENT_SCOPE)
endfunction()

# Sets `result` to whether the target has a full operating system. One with an RTOS gets the bare-metal library.
function(maxcover_is_hosted result target)
  if(target MATCHES "-(none|espidf|nuttx|rtems)")
    set(${result} OFF PARENT_SCOPE)
  else()
    set(${result} ON PARENT_SCOPE)
  endif()
endfunction()

# Sets `result` to whether programs can link the unwinder that Rust's standard library needs. A compiler that was made
# for glibc and only wraps musl, as Debian's musl-gcc does, has none that works.
function(maxcover_has_unwinder result target)
  if(target MATCHES "-musl")
    include(CheckFunctionExists)
    check_function_exists(_Unwind_Backtrace maxcover_unwinder)
    set(${result} "${maxcover_unwinder}" PARENT_SCOPE)
  else()
    set(${result} ON PARENT_SCOPE)
  endif()
endfunction()

# Sets `result` to the libraries that Rust's standard library needs, beyond those that a C compiler always links.
function(maxcover_system_libraries result target)
  if(NOT MAXCOVER_STD OR target MATCHES "-apple-")
    set(${result} "" PARENT_SCOPE)
  elseif(target MATCHES "-windows-")
    set(${result} advapi32 dbghelp ntdll userenv ws2_32 PARENT_SCOPE)
  elseif(target MATCHES "-android")
    set(${result} dl m PARENT_SCOPE)
  else()
    set(${result} pthread ${CMAKE_DL_LIBS} m PARENT_SCOPE)
  endif()
endfunction()
