# Defines the target fastcluster::fastcluster. The engines must stay in the library's folder.
if(NOT TARGET fastcluster::fastcluster)
    get_filename_component(fastcluster_ROOT_DIR "${CMAKE_CURRENT_LIST_DIR}" DIRECTORY)
    add_library(fastcluster::fastcluster SHARED IMPORTED)
    set_target_properties(fastcluster::fastcluster PROPERTIES
        IMPORTED_LOCATION "${fastcluster_ROOT_DIR}/@LIBRARY@"
        INTERFACE_INCLUDE_DIRECTORIES "${fastcluster_ROOT_DIR}/include")
    if(WIN32)
        set_target_properties(fastcluster::fastcluster PROPERTIES IMPORTED_IMPLIB "${fastcluster_ROOT_DIR}/fastcluster.lib")
    endif()
endif()
