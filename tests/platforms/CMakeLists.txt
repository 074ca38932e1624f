# A user's project that builds the library for another target.
cmake_minimum_required(VERSION 3.18)
project(user LANGUAGES C)

# run.sh gives the folder that `make` compiled in, which spares a second compilation.
add_subdirectory(../.. "${BUILD_FOLDER}")
add_executable(portfolio ../../examples/portfolio.c)
target_link_libraries(portfolio PRIVATE tabufolio::tabufolio)
