# An ESP-IDF component, a Zephyr module or a plain library, according to the project that includes it.
file(GLOB pirrus_sources "${CMAKE_CURRENT_LIST_DIR}/src/*.c")
file(GLOB wasm3_sources "${CMAKE_CURRENT_LIST_DIR}/src/m3_*.c")

if(ESP_PLATFORM)
  # The port is in a component that depends on this one, so the linker must take all of this one first.
  idf_component_register(SRCS ${pirrus_sources} INCLUDE_DIRS src WHOLE_ARCHIVE)
elseif(ZEPHYR_BASE)
  zephyr_library_named(pirrus)
  zephyr_library_sources(${pirrus_sources})
  zephyr_include_directories(src)
else()
  add_library(pirrus STATIC ${pirrus_sources})
  target_include_directories(pirrus PUBLIC src)
endif()

set_source_files_properties(${wasm3_sources} PROPERTIES COMPILE_OPTIONS -w)
