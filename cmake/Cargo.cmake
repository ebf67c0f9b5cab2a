# Finds Rust, and has cargo build the archive.

# Sets MAXCOVER_CARGO and MAXCOVER_RUSTC.
function(maxcover_find_rust)
  find_program(MAXCOVER_CARGO cargo NO_CMAKE_FIND_ROOT_PATH
               HINTS "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin")
  get_filename_component(beside_cargo "${MAXCOVER_CARGO}" DIRECTORY)
  find_program(MAXCOVER_RUSTC NAMES $ENV{RUSTC} rustc HINTS "${beside_cargo}" NO_CMAKE_FIND_ROOT_PATH)
  if(NOT MAXCOVER_CARGO OR NOT MAXCOVER_RUSTC)
    message(FATAL_ERROR "maxcover is written in Rust, and cargo or rustc was not found. Install them from https://rustup.rs")
  endif()
endfunction()

# Sets `result` to what `rustc --print ARGUMENT...` says.
function(maxcover_ask_rustc result)
  execute_process(COMMAND "${MAXCOVER_RUSTC}" --print ${ARGN} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
                  OUTPUT_VARIABLE answer OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_VARIABLE complaint RESULT_VARIABLE failed)
  if(failed)
    list(JOIN ARGN " " question)
    message(FATAL_ERROR "`${MAXCOVER_RUSTC} --print ${question}` failed:\n${complaint}")
  endif()
  set(${result} "${answer}" PARENT_SCOPE)
endfunction()

# Adds the target maxcover_cargo, and sets `result` to the path of the archive that it makes.
function(maxcover_add_archive result target hosted)
  if(MAXCOVER_STD)
    set(profile release)
    set(features std)
  elseif(hosted)
    set(profile freestanding)
    set(features panic-handler)
  else()
    set(profile firmware)
    set(features panic-handler)
  endif()
  if(MAXCOVER_GEOMETRY)
    string(APPEND features ",geometry")
  endif()
  if(MAXCOVER_METHODS)
    string(APPEND features ",methods")
  endif()
  if(MAXCOVER_SATURATION)
    string(APPEND features ",saturation")
  endif()
  if(MAXCOVER_ALL_STAGES)
    string(APPEND features ",all-stages")
    if(hosted)
      string(APPEND features ",simplex")
    endif()
  endif()

  set(environment "RUSTC=${MAXCOVER_RUSTC}" "CARGO=${MAXCOVER_CARGO}")
  if(CMAKE_OSX_DEPLOYMENT_TARGET AND target MATCHES "-darwin$")
    list(APPEND environment "MACOSX_DEPLOYMENT_TARGET=${CMAKE_OSX_DEPLOYMENT_TARGET}")
  endif()

  maxcover_ask_rustc(host host-tuple)
  maxcover_ask_rustc(prebuilt target-libdir --target ${target})
  set(directory "${MAXCOVER_CARGO_DIR}/${target}")
  if(MAXCOVER_SMALL AND CMAKE_HOST_UNIX)
    set(command "${PROJECT_SOURCE_DIR}/ffi/cross-cargo" --small "${MAXCOVER_CARGO_DIR}" ${target} rustc)
  elseif(MAXCOVER_SMALL)
    message(FATAL_ERROR "MAXCOVER_SMALL needs a Unix host. Configure with -DMAXCOVER_SMALL=OFF.")
  elseif(target STREQUAL host)
    set(command "${MAXCOVER_CARGO}" rustc)
    set(directory "${MAXCOVER_CARGO_DIR}")
  elseif(IS_DIRECTORY "${prebuilt}")
    set(command "${MAXCOVER_CARGO}" rustc --target ${target})
  elseif(CMAKE_HOST_UNIX)
    set(command "${PROJECT_SOURCE_DIR}/ffi/cross-cargo" ${target} rustc)
  else()
    message(FATAL_ERROR "The Rust target ${target} is not installed. Run: rustup target add ${target}")
  endif()

  if(MAXCOVER_VENDOR_DIR)
    if(NOT IS_DIRECTORY "${MAXCOVER_VENDOR_DIR}")
      message(FATAL_ERROR "MAXCOVER_VENDOR_DIR is ${MAXCOVER_VENDOR_DIR}, which is not a directory. `cargo vendor` makes one.")
    endif()
    list(APPEND command --offline --config "source.crates-io.replace-with='maxcover-vendor'"
                                  --config "source.maxcover-vendor.directory='${MAXCOVER_VENDOR_DIR}'")
  endif()

  if(target MATCHES "-msvc$")
    set(archive "${directory}/${profile}/maxcover.lib")
  else()
    set(archive "${directory}/${profile}/libmaxcover.a")
  endif()
  # Cargo puts an archive that it has cached in place with its old date, so what is made of it depends on this file too.
  file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/cargo-settings.txt" CONTENT "${command} ${profile} ${features}\n")
  # Cargo decides whether the archive is out of date, so it always runs.
  add_custom_target(maxcover_cargo
    COMMAND "${CMAKE_COMMAND}" -E env ${environment} ${command} --locked --package maxcover-ffi --crate-type staticlib
            --profile ${profile} --no-default-features --features ${features} --target-dir "${MAXCOVER_CARGO_DIR}"
    BYPRODUCTS "${archive}"
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    USES_TERMINAL VERBATIM)
  set(${result} "${archive}" PARENT_SCOPE)
endfunction()
