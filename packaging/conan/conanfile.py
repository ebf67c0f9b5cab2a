"""The Conan 2 recipe. It builds the checkout that it stands in, with the Rust that is installed."""

# Conan has no type annotations.
# mypy: disable-error-code="import-not-found, import-untyped"

import re
from pathlib import Path
from typing import Any

from conan import ConanFile
from conan.tools.cmake import CMake, CMakeToolchain, cmake_layout
from conan.tools.files import copy, rmdir

# As in cmake/RustTarget.cmake.
SYSTEM_LIBRARIES = {
    "Android": ["dl", "m"],
    "FreeBSD": ["pthread", "m"],
    "Linux": ["pthread", "dl", "m"],
    "Windows": ["advapi32", "dbghelp", "ntdll", "userenv", "ws2_32"],
}


class Maxcover(ConanFile):  # type: ignore[misc]
    name = "maxcover"
    description = "Exact budgeted maximum coverage, with no allocator"
    license = "MIT OR Apache-2.0"
    topics = ("coverage", "knapsack", "optimization")
    package_type = "library"
    languages = ("C",)
    # Conan replaces these two by objects of its own.
    settings: Any = ("os", "arch", "compiler", "build_type")
    options: Any = {"shared": [True, False], "geometry": [True, False]}  # noqa: RUF012
    default_options = {"shared": False, "geometry": True}  # noqa: RUF012

    @property
    def _checkout(self) -> Path:
        return Path(self.recipe_folder).parents[1]

    def set_version(self) -> None:
        manifest = (self._checkout / "Cargo.toml").read_text()
        self.version = re.findall(r'^version = "(.+)"', manifest, re.MULTILINE)[0]

    def export_sources(self) -> None:
        unwanted = ("target/*", "build/*", "vendor/*", "packaging/*", "*/target/*", ".*")
        copy(self, "*", self._checkout, self.export_sources_folder, excludes=unwanted)

    def layout(self) -> None:
        cmake_layout(self)

    def generate(self) -> None:
        toolchain = CMakeToolchain(self)
        toolchain.cache_variables["MAXCOVER_GEOMETRY"] = bool(self.options.geometry)
        toolchain.generate()

    def build(self) -> None:
        cmake = CMake(self)
        cmake.configure()
        cmake.build()

    def package(self) -> None:
        CMake(self).install()
        package = Path(self.package_folder)
        copy(self, "LICENSE-*", self.source_folder, package / "licenses")
        # Conan writes its own files for CMake and pkg-config.
        for folder in ("lib/cmake", "lib/pkgconfig", "share"):
            rmdir(self, str(package / folder))

    def package_info(self) -> None:
        static = not self.options.shared
        msvc = self.settings.os == "Windows" and self.settings.get_safe("compiler.runtime")
        self.cpp_info.libs = ["maxcover_static" if static and msvc else "maxcover"]
        if static:
            self.cpp_info.system_libs = SYSTEM_LIBRARIES.get(str(self.settings.os), [])
