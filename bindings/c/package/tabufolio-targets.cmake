# Defines tabufolio::tabufolio (shared) and tabufolio::static from the libraries in `libdir`.
# Further arguments go to add_library.
function(_tabufolio_import libdir includedirs)
  set(shared libtabufolio.so.1)
  set(soname "${shared}")
  if(APPLE)
    set(shared libtabufolio.1.dylib)
    set(soname "@rpath/${shared}")
  endif()

  add_library(tabufolio::tabufolio SHARED IMPORTED ${ARGN})
  set_target_properties(tabufolio::tabufolio PROPERTIES
    IMPORTED_LOCATION "${libdir}/${shared}"
    IMPORTED_SONAME "${soname}"
    INTERFACE_INCLUDE_DIRECTORIES "${includedirs}")

  add_library(tabufolio::static STATIC IMPORTED ${ARGN})
  set_target_properties(tabufolio::static PROPERTIES
    IMPORTED_LOCATION "${libdir}/libtabufolio.a"
    INTERFACE_INCLUDE_DIRECTORIES "${includedirs}"
    INTERFACE_LINK_LIBRARIES "pthread;dl;m")
endfunction()
