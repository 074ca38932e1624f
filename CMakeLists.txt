# For FetchContent and add_subdirectory. It defines the same targets as find_package(tabufolio),
# and has cargo build them. To install the library, use the Makefile.
cmake_minimum_required(VERSION 3.18)
project(tabufolio LANGUAGES NONE)

if(WIN32 OR CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "tabufolio: CMake builds it natively on Linux and macOS only. See docs/install.md")
endif()
find_program(TABUFOLIO_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" REQUIRED)

include(bindings/c/package/tabufolio-targets.cmake)
_tabufolio_import("${PROJECT_BINARY_DIR}"
  "${PROJECT_SOURCE_DIR}/include;${PROJECT_SOURCE_DIR}/bindings/cpp" GLOBAL)
get_target_property(shared tabufolio::tabufolio IMPORTED_LOCATION)
get_target_property(static tabufolio::static IMPORTED_LOCATION)

add_custom_target(tabufolio_build
  COMMAND "${CMAKE_COMMAND}" -E env "CARGO=${TABUFOLIO_CARGO}"
    sh "${PROJECT_SOURCE_DIR}/bindings/c/package/build.sh" "${PROJECT_BINARY_DIR}"
  BYPRODUCTS "${shared}" "${static}"
  USES_TERMINAL VERBATIM)
add_dependencies(tabufolio::tabufolio tabufolio_build)
add_dependencies(tabufolio::static tabufolio_build)
