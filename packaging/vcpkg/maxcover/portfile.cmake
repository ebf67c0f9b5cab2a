# An overlay port. It builds the sources that export.cmake has put beside it, with the Rust that is installed.
set(archive "${CMAKE_CURRENT_LIST_DIR}/sources.tar")
if(NOT EXISTS "${archive}")
  message(FATAL_ERROR "This port has no sources. Run `cmake -DPORTS=build/ports -P packaging/vcpkg/export.cmake` in "
                      "maxcover's checkout, and pass --overlay-ports=build/ports.")
endif()
vcpkg_extract_source_archive(SOURCE_PATH ARCHIVE "${archive}" NO_REMOVE_ONE_LEVEL)

# Rust's half is the same in the debug and the release build, so they share it. The archive's dates are fixed, so cargo
# could not tell that the work of an earlier port is out of date.
set(cargo_dir "${CURRENT_BUILDTREES_DIR}/${TARGET_TRIPLET}-cargo")
file(REMOVE_RECURSE "${cargo_dir}")
vcpkg_cmake_configure(SOURCE_PATH "${SOURCE_PATH}" OPTIONS "-DMAXCOVER_CARGO_DIR=${cargo_dir}")
vcpkg_cmake_install()
vcpkg_cmake_config_fixup(CONFIG_PATH lib/cmake/maxcover)
vcpkg_fixup_pkgconfig()
vcpkg_copy_pdbs()

file(REMOVE_RECURSE "${CURRENT_PACKAGES_DIR}/debug/include" "${CURRENT_PACKAGES_DIR}/debug/share"
                    "${CURRENT_PACKAGES_DIR}/share/licenses")
vcpkg_install_copyright(FILE_LIST "${SOURCE_PATH}/LICENSE-MIT" "${SOURCE_PATH}/LICENSE-APACHE")
