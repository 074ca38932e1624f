# A user's project. run.sh copies it out of the checkout, with the examples.
cmake_minimum_required(VERSION 3.18)
project(user LANGUAGES C CXX)

if(URL)
  include(FetchContent)
  FetchContent_Declare(tabufolio GIT_REPOSITORY "${URL}" GIT_TAG "${TAG}")
  FetchContent_MakeAvailable(tabufolio)
else()
  find_package(tabufolio 999 QUIET)
  if(tabufolio_FOUND)
    message(FATAL_ERROR "a request for a later version was accepted")
  endif()
  find_package(tabufolio 0.1 REQUIRED)
  find_package(tabufolio REQUIRED) # as a second dependency might
endif()

add_executable(shared portfolio.c)
target_link_libraries(shared PRIVATE tabufolio::tabufolio)

add_executable(static portfolio.c)
target_link_libraries(static PRIVATE tabufolio::static)

add_executable(cpp example.cpp)
target_compile_features(cpp PRIVATE cxx_std_17)
target_link_libraries(cpp PRIVATE tabufolio::tabufolio)
