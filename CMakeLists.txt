# For FetchContent and add_subdirectory. It defines the same targets as find_package(tabufolio),
# and has cargo build them. To install the library, use the Makefile.
cmake_minimum_required(VERSION 3.18)
project(tabufolio LANGUAGES NONE)

if(WIN32)
  message(FATAL_ERROR "tabufolio: CMake builds it for Linux and macOS only. See docs/install.md")
endif()
if(CARGO_BUILD_TARGET)
  set(for_target "CARGO_BUILD_TARGET=${CARGO_BUILD_TARGET}")
  if(CMAKE_C_COMPILER OR CMAKE_CXX_COMPILER)
    set(compilers ${CMAKE_C_COMPILER} ${CMAKE_CXX_COMPILER})
    list(GET compilers 0 linker)
    list(APPEND for_target "CC=${linker}")
  endif()
elseif(CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "tabufolio: to cross-compile, set CARGO_BUILD_TARGET to Rust's name for the target")
else()
  set(for_target "")
endif()
find_program(TABUFOLIO_CARGO cargo PATHS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" REQUIRED)

include(bindings/c/package/tabufolio-targets.cmake)
_tabufolio_import("${PROJECT_BINARY_DIR}"
  "${PROJECT_SOURCE_DIR}/include;${PROJECT_SOURCE_DIR}/bindings/cpp" GLOBAL)
get_target_property(shared tabufolio::tabufolio IMPORTED_LOCATION)
get_target_property(static tabufolio::static IMPORTED_LOCATION)

add_custom_target(tabufolio_build
  COMMAND "${CMAKE_COMMAND}" -E env "CARGO=${TABUFOLIO_CARGO}" ${for_target}
    sh "${PROJECT_SOURCE_DIR}/bindings/c/package/build.sh" "${PROJECT_BINARY_DIR}"
  BYPRODUCTS "${shared}" "${static}"
  USES_TERMINAL VERBATIM)
add_dependencies(tabufolio::tabufolio tabufolio_build)
add_dependencies(tabufolio::static tabufolio_build)
