# For ELF: links what the API needs from Rust's archive into one object, and makes every other symbol local. The object
# can then neither clash with another Rust library nor replace the program's memset or maths. It keeps a section for each
# function, so that the final link can still drop what is not called.
#
# The C compiler takes no part, so none of its flags can disturb this. Rust's own tools come first, because they read
# every machine's objects; a Rust that lacks them leaves the job to the C toolchain's.

# Sets the cache variable `name`, unless the user has, to the first of the candidates that runs and knows `option`.
function(maxcover_find_tool name purpose launcher option)
  foreach(candidate IN LISTS ARGN)
    if(NOT ${name})
      execute_process(COMMAND ${launcher} "${candidate}" --help OUTPUT_VARIABLE help ERROR_QUIET)
      if(help MATCHES "${option}")
        set(${name} "${candidate}" CACHE FILEPATH "${purpose}" FORCE)
      endif()
    endif()
  endforeach()
  if(NOT ${name})
    list(JOIN ARGN ", " tried)
    message(FATAL_ERROR "Set ${name}: ${purpose}. None of these has ${option}: ${tried}")
  endif()
endfunction()

# Adds the rule that makes `object`, in which only the `exports` are global.
function(maxcover_localize archive target exports object)
  maxcover_ask_rustc(sysroot sysroot)
  maxcover_ask_rustc(host host-tuple)
  set(tools "${sysroot}/lib/rustlib/${host}/bin")
  # rust-objcopy does not find Rust's LLVM by itself.
  set(launcher "${CMAKE_COMMAND}" -E env "LD_LIBRARY_PATH=${sysroot}/lib")
  # A section group of the same name in another Rust library would displace ours, so the groups are dissolved.
  set(dissolve --force-group-allocation)
  maxcover_find_tool(MAXCOVER_LINKER "GNU ld, or ld.lld 19 or later" "" ${dissolve}
                     "${tools}/gcc-ld/ld.lld" "${CMAKE_LINKER}" "${CMAKE_LINKER}.bfd" ld.lld ld.bfd)
  maxcover_find_tool(MAXCOVER_OBJCOPY "GNU objcopy or llvm-objcopy" "${launcher}" --keep-global-symbol
                     "${tools}/rust-objcopy" "${CMAKE_OBJCOPY}" llvm-objcopy)
  if(NOT MAXCOVER_OBJCOPY MATCHES "rust-objcopy$")
    set(launcher "")
  endif()

  list(TRANSFORM exports PREPEND --undefined= OUTPUT_VARIABLE arguments)
  list(APPEND arguments "${archive}")
  # GNU ld assumes its own machine, which is wrong under -m32.
  if(target MATCHES "^i[56]86-")
    list(APPEND arguments -m elf_i386)
  endif()

  list(TRANSFORM exports PREPEND --keep-global-symbol= OUTPUT_VARIABLE kept)
  add_custom_command(OUTPUT "${object}"
    COMMAND "${MAXCOVER_LINKER}" --relocatable --gc-sections --unique ${dissolve} ${arguments} -o "${object}.whole"
    COMMAND ${launcher} "${MAXCOVER_OBJCOPY}" ${kept} --strip-debug --remove-section=.llvm* --remove-section=.comment
            "${object}.whole" "${object}"
    COMMAND "${CMAKE_COMMAND}" -E rm "${object}.whole"
    DEPENDS "${archive}" "${PROJECT_BINARY_DIR}/cargo-settings.txt"
    VERBATIM)
endfunction()
