include(${PROJECT_SOURCE_DIR}/third_party/library.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
file(GLOB kernels CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shaders/*.comp ${PROJECT_SOURCE_DIR}/shaders/realtime/*.comp)

add_library(pqtess ${sources})
add_library(pqtess::pqtess ALIAS pqtess)
pqtess_defaults(pqtess)
# Highway includes these once for each instruction set.
set_source_files_properties(src/backends/cpu/row_kernel.cpp src/geometry/span_jet.cpp src/meshing/grid/screen.cpp
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(NOT MSVC)
    # A triangulation must not depend on whether the processor fuses its multiplications.
    set_source_files_properties(src/geometry/span_jet.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
endif()
if(WIN32)
    # These include windows.h, whose macros take such words as near and far.
    set_source_files_properties(src/backends/cpu/cpu_evaluator.cpp src/io/transient_file.cpp src/vulkan/loader.cpp
        PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()
# These share most of their headers with a neighbour.
file(GLOB beside_cells src/realtime/stand_ins/*.cpp)
set_source_files_properties(${beside_cells} PROPERTIES UNITY_GROUP cells)
file(GLOB beside_mesh src/*.cpp src/validate/*.cpp src/backends/*.cpp src/backends/cpu/*.cpp src/backends/reference/*.cpp)
set_source_files_properties(${beside_mesh} PROPERTIES UNITY_GROUP mesh)
# The mesher calls the triangulator's small functions in its innermost loops.
file(GLOB beside_mesher src/cdt/*.cpp src/meshing/outline/*.cpp src/meshing/metric.cpp)
set_source_files_properties(${beside_mesher} PROPERTIES UNITY_GROUP triangulated)
set_source_files_properties(src/c_interface.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_DEFINITIONS PQTESS_VERSION="${PROJECT_VERSION}")
include(layers.cmake)
pqtess_embed_shaders(pqtess engine_shaders.hpp ${kernels})
set_target_properties(pqtess PROPERTIES
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
    POSITION_INDEPENDENT_CODE ON
    VISIBILITY_INLINES_HIDDEN ON
    WINDOWS_EXPORT_ALL_SYMBOLS ON)
if(MINGW)
    # Or the DLL would export the static libraries inside it too.
    target_link_options(pqtess PRIVATE -Wl,--exclude-libs,ALL)
endif()
target_compile_features(pqtess PUBLIC cxx_std_20)
if(NOT MSVC)
    # None changes a result. They let the planner's square roots and helpers be inlined and vectorised.
    target_compile_options(pqtess PRIVATE -fno-math-errno -fno-trapping-math $<$<PLATFORM_ID:Linux>:-fno-semantic-interposition>)
    # GCC packs two of a vector's three coordinates into a register, and the shuffles cost more than that saves.
    target_compile_options(pqtess PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
endif()
target_include_directories(pqtess
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE src ${PROJECT_SOURCE_DIR})
target_include_directories(pqtess SYSTEM PRIVATE ${PQTESS_VULKAN_INCLUDE_DIR} ${PQTESS_FAST_FLOAT_INCLUDE_DIR} ${PQTESS_UTFCPP_INCLUDE_DIR} ${PQTESS_MINIZIP_INCLUDE_DIR})
target_link_libraries(pqtess
    PUBLIC glm::glm
    PRIVATE fmt::fmt TBB::tbb hwy::hwy pqtess::minizip $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> $<BUILD_INTERFACE:Eigen3::Eigen> ${CMAKE_DL_LIBS})
